name: spark-private
description: A private cluster with its network, metastore and logs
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
  sqlPassword:
    type: string
    secret: true
