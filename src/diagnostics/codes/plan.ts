/** Errors and warnings about sizing and settings: what each means, and the way out. */
export const PLAN_CODES = {
  "retired-version": "Microsoft has retired the HDInsight version that carries this Spark. Move to Spark 3.3.",
  "unknown-vm-size":
    "The size is not in the catalogue. Correct it, or describe a worker size with `workers.cores` and `workers.memoryGiB`.",
  "vm-size-role": "HDInsight does not offer the size for this kind of node. The message names one that it does.",
  "withdrawn-vm-size": "HDInsight no longer creates nodes of this size. Use the successor that the message names.",
  "overstated-vm-size":
    "`workers.cores` or `workers.memoryGiB` is more than the catalogue gives for the size, so YARN overloads the workers. Remove it.",
  "worker-count": "Exactly one of `workers.count` and `workers.autoscale` must be set.",
  "invalid-autoscale": "An autoscale rule contradicts itself: its minimum is above its maximum, or two steps coincide.",
  "autoscale-below-three": "HDFS can stick in safe mode when a cluster shrinks below 3 workers. Raise the least count.",
  "yarn-memory":
    "YARN's share of a worker is more than its memory, or too small for any container. Set `workers.yarnMemoryMiB`, or use a larger size.",
  "container-too-large":
    "An executor or a driver needs more memory or cores than one worker has. The message gives the largest value that can run.",
  "workload-does-not-fit":
    "The cluster cannot give every application a master and one executor. The message lists the nearest changes that fit.",
  "not-guaranteed":
    "Applications ask for more executors than YARN can grant to all of them, so the last to arrive go short. The message gives the number that it can.",
  "invalid-queues":
    "`workload.queues` lacks `default`, has a name that YARN cannot take, or goes with an argument that it replaces. The message says which.",
  "unknown-queue":
    "A job or `spark.yarn.queue` names a queue that `workload.queues` does not declare. Correct the name, or declare it.",
  "borrowing-with-autoscale":
    "Preemption is exact for one number of workers only. Set `workers.count`, or use queues that do not borrow.",
  "costly-borrowing":
    "Borrowing lowers the guarantee by more than one executor and 15%, as it does when drivers are larger than executors. Use smaller drivers, or do not borrow.",
  "shared-slot":
    "A job gives no `slot` in a borrowing queue of several applications. Jobs in one slot share one guarantee. Give each its own.",
  "large-heap": "A heap above 31 GiB loses the JVM's compressed pointers. Use more executors with smaller heaps.",
  "off-heap-uncounted":
    "Spark 2.4 does not ask YARN for off-heap memory, and the overhead that was set cannot hold it. Raise the overhead or leave it to the plan.",
  "pin-overridden": "A `workload` value and a Spark setting disagree, and the setting wins. Remove one of them.",
  "large-broadcast":
    "The broadcast threshold is more than a quarter of a heap that must hold the table. Lower it, or pin more memory.",
  "no-skew-handling": "Spark 2.4 cannot split skewed partitions. Salt the join key, or move to Spark 3.3.",
  "invalid-setting-key": "A Spark key must start with `spark.` and hold no blank, `=`, `:`, backslash or brace.",
  "invalid-setting": "Spark would refuse the value, or stop because of it. The message says what it accepts.",
  "unusable-setting":
    "Spark refuses the value, but only when an application reaches the code that reads it. The message says what it accepts.",
  "conflicting-settings": "Two settings are valid alone, but Spark refuses them together. Change either.",
  "misspelt-setting": "A key is unknown but close to a known one. Spark ignores unknown keys in silence.",
  "ignored-setting": "The pinned Spark version does not read this key. Remove it, or use what the message names.",
  "renamed-setting": "A key has a newer name. The old one still works, and the plan counts it.",
  "platform-setting": "HDInsight relies on its own value for this key. Remove the setting unless the effect is wanted.",
  "literal-template": "A value holds `{{`. It reaches Spark as written: neither Ambari nor anything else fills it in.",
  "class-path-entry":
    "A class path entry can match nothing: it is a URI, or has a shell variable or a wildcard other than a final `/*`.",
  "per-job-setting":
    "Notebook sessions replace the cluster-wide value of this key. Use `libraries` for all applications, or `job()` for one.",
  "conf-empty": "A settings file is empty or all comments. Check that it is the file that was meant.",
  "conf-syntax": "A line of a settings file has a `\\u` without four hexadecimal digits. Double the backslash.",
  "conf-inline-comment": "A `#` after a value is part of the value. Move the comment to a line of its own.",
  "conf-quoted-value": "Quotes around a value are part of the value. Remove them.",
  "conf-duplicate-key": "A file gives a key twice, and the last one wins. Remove the other.",
  "conf-dropped-key": "Spark drops keys that do not start with `spark.`. Hadoop keys need `spark.hadoop.` in front.",
} as const;
