name: verify-hdinsight-spark
description: The cluster that `npm run verify:azure` makes. It runs in a copy of this folder.
runtime:
  name: nodejs
  options:
    typescript: false
main: index.js
