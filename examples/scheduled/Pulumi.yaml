name: spark-scheduled
description: A cluster that runs on a schedule and keeps its data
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
  running:
    type: boolean
    default: true
