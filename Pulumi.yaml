name: hdinsight-spark
description: A Spark cluster on Azure HDInsight with a jar and a Python package on every node
runtime:
  name: nodejs
  options:
    tsconfig: ../tsconfig.json
# Without this, Pulumi would run what package.json exports, which is the library.
main: examples/starter/index.ts
config:
  gatewayPassword:
    type: string
    secret: true
    description: The password of "admin" in Ambari, Livy and the notebooks
  sshKey:
    type: string
    description: The text of an RSA public key, for "sshuser" on the nodes
  location:
    type: string
    default: eastus
    description: The Azure region
  workerSize:
    type: string
    default: Standard_E8ads_v5
    description: The workers' VM size
  workerCount:
    type: integer
    default: 4
    description: The number of workers
  concurrentApps:
    type: integer
    default: 2
    description: Jobs and open notebooks at once
  shufflePartitions:
    type: integer
    default: 400
    description: The value of spark.sql.shuffle.partitions
  jars:
    type: array
    items:
      type: string
    default: [examples/etl/lib/*.jar]
    description: Jars for every node, as paths, globs or storage URIs
  python:
    type: array
    items:
      type: string
    default: [examples/etl/python/cleaning]
    description: Python files and package folders for every node
