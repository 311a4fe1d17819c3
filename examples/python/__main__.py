import pulumi
from pulumi_hdinsight_spark import SparkCluster, SparkVersion

config = pulumi.Config()

spark = SparkCluster(
    "etl",
    resource_group_name=config.require("resourceGroup"),
    spark_version=SparkVersion.V3_3,
    workers={"vm_size": "Standard_E8ads_v5", "count": 4},
    workload={"concurrent_apps": 2, "python": True},
    spark_conf={"spark.sql.shuffle.partitions": 400},
    libraries={"python": ["cleaning.py"]},
    gateway={"password": config.require_secret("gatewayPassword")},
    ssh={"public_keys": [config.require("sshKey")]},
)

pulumi.export("jupyter", spark.endpoints.jupyter)
pulumi.export("backfill", spark.job(executor_memory="4g").spark_submit_args)
