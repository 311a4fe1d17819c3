name: spark-etl
description: A batch cluster with jars, Python packages and settings for very large files
runtime:
  name: nodejs
  options:
    tsconfig: ../tsconfig.json
main: index.ts
config:
  gatewayPassword:
    type: string
    secret: true
  sshKey:
    type: string
  location:
    type: string
    default: eastus
