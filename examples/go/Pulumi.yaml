name: spark-go
description: A Spark cluster from Go
runtime: go
packages:
  hdinsight-spark: ../../plugin
config:
  resourceGroup:
    type: string
  gatewayPassword:
    type: string
    secret: true
  sshKey:
    type: string
