name: spark-yaml
description: A Spark cluster from YAML
runtime: yaml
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

resources:
  etl:
    type: hdinsight-spark:index:SparkCluster
    properties:
      resourceGroupName: ${resourceGroup}
      sparkVersion: "3.3"
      workers:
        vmSize: Standard_E8ads_v5
        count: 4
      workload:
        concurrentApps: 2
      sparkConf:
        spark.sql.shuffle.partitions: 400
      gateway:
        password: ${gatewayPassword}
      ssh:
        publicKeys:
          - ${sshKey}

outputs:
  jupyter: ${etl.endpoints.jupyter}
