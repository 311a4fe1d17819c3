name: spark-python
description: A Spark cluster from Python
runtime:
  name: python
  options:
    virtualenv: venv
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
