"""Uses a library as its own quick start does: job.py USE [ARGUMENT]. Prints WORKS at the end."""

import os
import sys

from pyspark.sql import SparkSession

use, *arguments = sys.argv[1:]
here = os.getcwd()

SETTINGS = {
    "delta": {
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.databricks.delta.snapshotPartitions": "1",
    },
    "iceberg": {
        "spark.sql.extensions": "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
        "spark.sql.catalog.lake": "org.apache.iceberg.spark.SparkCatalog",
        "spark.sql.catalog.lake.type": "hadoop",
        "spark.sql.catalog.lake.warehouse": f"{here}/lake",
    },
    "hudi": {
        "spark.sql.extensions": "org.apache.spark.sql.hudi.HoodieSparkSessionExtension",
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
    },
    "sedona": {"spark.sql.extensions": "org.apache.sedona.sql.SedonaSqlExtensions"},
}

builder = SparkSession.builder
for key, value in SETTINGS.get(use, {}).items():
    builder.config(key, value)
spark = builder.getOrCreate()
jvm = spark._jvm
rows = spark.range(3).selectExpr("id", "concat('row', id) as name")


def round_trip(source, path=f"{here}/data", **options):
    rows.write.format(source).options(**options).mode("overwrite").save(path)
    assert len(spark.read.format(source).options(**options).load(path).where("id > 0").collect()) == 2


def table(name, source):
    spark.sql(f"create table {name} (id bigint, name string) using {source}")
    spark.sql(f"insert into {name} values (1, 'a'), (2, 'b')")
    assert len(spark.sql(f"select * from {name} where id > 1").collect()) == 1


def jdbc(driver, url):
    round_trip("jdbc", None, driver=driver, url=url, dbtable="trial")


def hudi():
    options = {"table.name": "trial", "metadata.enable": "false", "embed.timeline.server": "false"}
    options.update({f"datasource.write.{field}.field": "id" for field in ("recordkey", "precombine")})
    round_trip("hudi", **{f"hoodie.{key}": value for key, value in options.items()})


def kafka():
    options = {"kafka.bootstrap.servers": os.environ["KAFKA"]}
    topic = os.path.basename(here)
    rows.selectExpr("name as value").write.format("kafka").options(topic=topic, **options).save()
    stream = spark.readStream.format("kafka").options(subscribe=topic, startingOffsets="earliest", **options).load()
    stream.writeStream.format("memory").queryName("seen").trigger(once=True).start().awaitTermination()
    assert spark.table("seen").count() == 3


def deequ():
    profiles = jvm.com.amazon.deequ.profiles.ColumnProfilerRunner().onData(rows._jdf).run().profiles()
    assert profiles.apply("name").approximateNumDistinctValues() == 3


def graph(validate=False):
    edges = rows.selectExpr("id as src", "(id + 1) % 3 as dst")
    frame = jvm.org.graphframes.GraphFrame.apply(rows._jdf, edges._jdf)
    assert frame.pageRank().resetProbability(0.15).maxIter(1).run().vertices().count() == 3
    assert frame.find("(a)-[e]->(b)").count() == 3
    if validate:
        frame.validate()


def sedona():
    points = spark.sql("select ST_Point(cast(id as double), 1.0) as geometry from range(3)")
    points.write.format("geoparquet").save("points")
    assert len(spark.read.format("geoparquet").load("points").selectExpr("ST_AsText(geometry)").collect()) == 3


def blob():
    service = (
        jvm.com.azure.storage.blob.BlobServiceClientBuilder().connectionString(os.environ["AZURITE"]).buildClient()
    )
    client = service.createBlobContainer(os.path.basename(here).lower()).getBlobClient("a")
    client.upload(jvm.com.azure.core.util.BinaryData.fromString("text"))
    assert client.downloadContent().toString() == "text"
    assert rows.repartition(2).count() == 3


{
    "delta": lambda: table("trial", "delta"),
    "iceberg": lambda: table("lake.db.trial", "iceberg"),
    "hudi": hudi,
    "format": lambda: round_trip(*arguments),
    "excel": lambda: round_trip(arguments[0], f"{here}/data.xlsx", header="true"),
    "xml": lambda: round_trip("com.databricks.spark.xml", rowTag="ROW"),
    "jdbc": lambda: jdbc(*arguments),
    # No server of these runs here, so the driver is only loaded.
    "driver": lambda: jvm.java.lang.Class.forName(*arguments).newInstance(),
    "kafka": kafka,
    "deequ": deequ,
    "graph": lambda: graph(),
    "graph-validate": lambda: graph(validate=True),
    "sedona": sedona,
    "blob": blob,
}[use]()
print("WORKS")
