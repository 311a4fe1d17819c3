"""Uses the staged libraries, and reports what only a running application sees.

Arguments: the URI of the report, and the number of executors to wait for.
"""

import json
import os
import sys
import time

from pyspark.sql import SparkSession
from pyspark.sql.types import StringType

EXECUTOR_WAIT_SECONDS = 180


def attempt(action):
    """One failure must not hide the other answers."""
    try:
        return action()
    except Exception as error:
        return "failed: " + " ".join(str(error).split())[:300]


def greet_from_python(name):
    import staged_module

    return staged_module.greet(name)


def greet_from_java_on_executors():
    query = "select distinct reflect('example.Greeter', 'greet', name) from names"
    names = context.parallelize(["executor"] * 8, 8)
    spark.createDataFrame(names, StringType()).toDF("name").createOrReplaceTempView("names")
    return ", ".join(row[0] for row in spark.sql(query).collect())


def greet_from_python_on_executors():
    return ", ".join(set(context.parallelize(["executor"] * 8, 8).map(greet_from_python).collect()))


def count_executors(wanted):
    deadline = time.time() + EXECUTOR_WAIT_SECONDS
    while True:
        # The driver is listed too.
        count = context._jsc.sc().getExecutorMemoryStatus().size() - 1
        if count >= wanted or time.time() > deadline:
            return count
        time.sleep(1)


def list_spark_jars():
    jar = context._jsc.getClass().getProtectionDomain().getCodeSource().getLocation().getPath()
    return " ".join(sorted(os.listdir(os.path.dirname(jar))))


def save(text, uri):
    """Livy's log lacks the output of a driver that runs on a worker, so the report goes through storage."""
    path = jvm.org.apache.hadoop.fs.Path(uri)
    stream = path.getFileSystem(context._jsc.hadoopConfiguration()).create(path)
    stream.write(bytearray(text, "utf-8"))
    stream.close()


spark = SparkSession.builder.appName("verify").getOrCreate()
context = spark.sparkContext
jvm = context._jvm
loader = jvm.Thread.currentThread().getContextClassLoader()
report = json.dumps(
    {
        "executors": count_executors(int(sys.argv[2])) if context.master == "yarn" else None,
        "javaOnDriver": attempt(lambda: jvm.example.Greeter.greet("driver")),
        "javaOnExecutors": attempt(greet_from_java_on_executors),
        "pythonOnDriver": attempt(lambda: greet_from_python("driver")),
        "pythonOnExecutors": attempt(greet_from_python_on_executors),
        "hasAddedJar": loader.getResource("verify-added.txt") is not None,
        "setting": context.getConf().get("spark.verify.edited", "unset"),
        "applicationSetting": context.getConf().get("spark.sql.verify.edited", "unset"),
        "javaOption": jvm.System.getProperty("verify.option", "unset"),
        "logLevel": attempt(lambda: jvm.org.apache.logging.log4j.LogManager.getLogger("verify").getLevel().name()),
        "java": jvm.System.getProperty("java.specification.version"),
        "scala": attempt(lambda: jvm.scala.util.Properties.versionNumberString()),
        "python": f"{sys.version_info.major}.{sys.version_info.minor}",
        "jars": attempt(list_spark_jars),
    }
)
print(report)
save(report + "\n", sys.argv[1])
spark.stop()
