"""job.py REPORT LOGGER...: calls each library on the driver and on every executor, and writes what it saw as JSON.

It tries them all before it fails, so that the report names each one that is missing.
"""

import importlib
import json
import os
import sys
import time

from pyspark import SparkContext

MODULES = ["acme_module", "acme_zipped.words", "acme_wheel"]
SETTING = "spark.acme.text"

report_file, *loggers = sys.argv[1:]
spark = SparkContext()
conf = spark.getConf()


def greet(module):
    try:
        return importlib.import_module(module).greet()
    except ImportError as error:
        return repr(error)


def look_in_python(_=None):
    return [{"container": os.environ.get("CONTAINER_ID"), "greetings": [greet(module) for module in MODULES]}]


def look_in_jvms(tasks):
    spark._jvm.org.apache.spark.util.Utils.getContextOrSparkClassLoader().loadClass("com.acme.Greeter")
    greeter, arguments = spark._jvm.com.acme.Greeter, (SETTING, " ".join(loggers))
    seen = [greeter.look(*arguments), *greeter.lookOnExecutors(spark._jsc, tasks, *arguments)]
    return {
        name: {"greeting": greeting, "setting": setting, "levels": dict(zip(loggers, levels.split()))}
        for name, greeting, setting, levels in map(list, seen)
    }


def count_executors():
    return spark._jsc.sc().getExecutorIds().size()


# Spark starts work before all executors are there.
deadline = time.time() + 180
while count_executors() < int(conf.get("spark.executor.instances")) and time.time() < deadline:
    time.sleep(0.2)

# A barrier stage runs all its tasks at once, so one task a slot reaches every executor.
slots = count_executors() * int(conf.get("spark.executor.cores"))
report = {
    "conf": dict(conf.getAll()),
    "variable": os.environ.get("ACME_TEXT"),
    "driver": look_in_python()[0],
    "tasks": spark.parallelize(range(slots), slots).barrier().mapPartitions(look_in_python).collect(),
}
try:
    report["jvms"] = look_in_jvms(slots)
finally:
    report["executors"] = count_executors()
    with open(report_file, "w") as file:
        json.dump(report, file)

for module in MODULES:
    importlib.import_module(module)
spark.stop()
