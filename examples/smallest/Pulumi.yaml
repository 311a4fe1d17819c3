name: spark-smallest
description: The smallest Spark cluster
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
