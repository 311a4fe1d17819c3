/** Errors and warnings about a cluster that something else made: what each means, and the way out. */
export const EXISTING_CODES = {
  "cluster-not-found": "Azure has no cluster with this resource id. `az hdinsight list --query [].id` lists them.",
  "cluster-differs":
    "An argument of `ExistingSparkCluster` is not what the running cluster has, so nothing was written. The message gives the cluster's value.",
  "cluster-claimed":
    "Another stack manages this cluster. Destroy its `ExistingSparkCluster` first, or if its state is lost, name it in `takeOverFrom`.",
  "cluster-rebuilt":
    "The cluster was deleted, or another has taken its name. The next update takes the new one over, and previews what it overwrites.",
  "values-overwritten":
    "The update changes values that the stack did not manage before. The message gives each, old and new. `unmanaged` keeps one as it is.",
  "values-restored":
    "The update takes these out of the program, and the cluster gets its own earlier values back. To delete one, remove it in Ambari or Azure afterwards.",
  "review-skipped":
    "The preview does not know the cluster or its password yet, so it cannot show what would be overwritten. The update still makes every check.",
  "script-name-taken":
    "The cluster has a persisted script of this name that the stack did not add. Use another name, or remove that script first.",
  "cluster-not-running": "`inspect` found the cluster in another state than Running. Wait for it, or repair it.",
  "capacity-short": "With today's settings, YARN cannot give every application the executors that it asks for.",
  "restart-pending": "Settings were saved in Ambari, and the services that read them have not been restarted since.",
  "hosts-lost": "Ambari has no heartbeat from these hosts. Restart their Ambari agent, or the node.",
  "config-group":
    "An Ambari configuration group overrides settings on some hosts. Neither `inspect` nor the components look inside it.",
  "no-program": "`inspect` can write no program for this cluster. The message says why.",
  "program-gives-less":
    "The program that `inspect` printed gives an application fewer task slots than it gets today. Try a lower `--apps`.",
  "queues-would-help":
    "An application that runs alone leaves most of the cluster idle. A queue that borrows gives it all.",
} as const;
