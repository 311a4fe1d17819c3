"""Runs jobs with known faults, each as an application of its own, in one driver.

It reads a request from each line of standard input, and answers each with a line of JSON.
"""

import json
import sys
import time

from pyspark import SparkConf
from pyspark.sql import SparkSession


def discard(spark, query):
    spark.sql(query).write.format("noop").mode("overwrite").save()


def tables(spark):
    """Writes what the other jobs read. Files make Spark estimate sizes as it does for real tables."""
    spark.sql(
        "select id, if(id % 10 < 8, 0, id) hot, id % 200000 customer, md5(string(id)) text from range(0, 1200000, 1, 8)"
    ).write.parquet("orders")
    spark.sql("select id, sha2(string(id), 256) name from range(0, 200000, 1, 2)").write.parquet("customers")


def healthy(spark):
    discard(spark, "select id % 1000, max(sha2(string(id), 512)) from range(0, 3000000, 1, 16) group by 1")


def skewed_join(spark):
    """Four orders in five have the same key. Neither side is small, and each joined row takes some work."""
    discard(
        spark,
        """select sha2(repeat(concat(a.text, b.text), 12), 512)
           from parquet.`orders` a join parquet.`orders` b on a.hot = b.id""",
    )


def spill(spark):
    """Rows that compress well, so that adaptive execution packs far more of them into a task than its memory holds."""
    discard(
        spark,
        """select text, row_number() over (partition by id % 5000 order by id)
           from (select id, repeat(string(id % 10), 8192) text from range(0, 150000, 1, 64))""",
    )


def small_side(spark):
    """The customers are a little past Spark's 10 MiB."""
    discard(
        spark,
        """select o.*, c.name
           from (select id, id % 200000 customer, id * 7 a, id * 11 b from range(0, 6000000, 1, 8)) o
           join parquet.`customers` c on o.customer = c.id""",
    )


def many_tasks(spark):
    discard(spark, "select id % 1000, count(*) from range(0, 100000, 1, 500) group by 1")


def python_memory(spark):
    """A Python worker holds more than the container has beside the heap."""

    def hold(_):
        held = b"x" * (900 * 2**20)
        time.sleep(3)
        return len(held)

    spark.sparkContext.parallelize([0], 1).map(hold).collect()


def waiting(spark):
    """Three stages of uneven tasks that wait, as on storage, so that any number of them can run on any machine."""

    def side(tasks, longest):
        pause = f"reflect('java.lang.Thread', 'sleep', bigint(100 + pmod(hash(id), {longest})))"
        return f"(select id % 7 key, {pause} pause from range(0, {tasks}, 1, {tasks}))"

    discard(spark, f"select /*+ merge(a) */ * from {side(40, 600)} a join {side(10, 1500)} b using (key)")
    time.sleep(1)
    discard(spark, f"select * from {side(6, 2000)}")


def counts(spark):
    """What Spark's own listener has seen."""
    spark._jsc.sc().listenerBus().waitUntilEmpty()
    tracker = spark.sparkContext.statusTracker()
    jobs = tracker.getJobIdsForGroup()
    stages = [tracker.getStageInfo(stage) for job in jobs for stage in tracker.getJobInfo(job).stageIds]
    tasks = [stage.numCompletedTasks for stage in stages if stage and stage.numCompletedTasks]
    return {"jobs": len(jobs), "stages": len(tasks), "tasks": sum(tasks)}


for line in sys.stdin:
    request = json.loads(line)
    conf = SparkConf(loadDefaults=False).setAppName(request["job"]).setAll(request["conf"].items())
    session = SparkSession.builder.config(conf=conf).getOrCreate()
    answer = {"id": session.sparkContext.applicationId}
    started = time.monotonic()
    try:
        globals()[request["job"]](session)
    except Exception as error:  # Some jobs are meant to fail.
        answer["error"] = str(error)[:2000]
    answer["seconds"] = time.monotonic() - started
    answer["counts"] = counts(session)
    session.stop()
    # The JVM keeps the first application's settings as system properties, which the next would inherit.
    for key in request["conf"]:
        session._jvm.System.clearProperty(key)
    print("answer:", json.dumps(answer), flush=True)
