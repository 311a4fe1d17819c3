name: spark-notebooks
description: A cluster for notebooks that grows and shrinks with the load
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
