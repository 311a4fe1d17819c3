import { servicesReading } from "../../../src/ambari-config/services";
import { STAGING_SCRIPT } from "../../../src/component/subjects/scripts";
import { SPARK_DEFAULTS } from "../../../src/ambari-config/types";
import { ADDED_JAR, JAVA_OPTIONS_KEY, OWN_SCRIPT } from "../cluster";
import { HIDDEN_TAG } from "../experiments";
import { all, differs, type Fact, Gap, NotChecked, type Seen } from "./fact";

/** The check of something that the edit brought to the workers. */
function onWorkers(seen: Seen, fault: Parameters<Seen["onNodes"]>[0]): string {
  const { workers } = seen.resultOf("edited");
  const reported = seen.resultOf("nodes").filter(({ host }) => host.startsWith("wn")).length;
  if (reported < workers) throw new Gap(`Only ${reported} of ${workers} workers reported.`);
  return seen.onNodes(fault, /^wn/);
}

export const EDIT_FACTS: readonly Fact[] = [
  {
    id: "edit",
    claim: "A setting, a jar, a tag, the worker count and the password change in place, and a job sees the change.",
    otherwise: "The update fails and says where. The next one goes on from there.",
    needed: true,
    against(seen) {
      const failure = seen.failureOf("edit");
      if (failure !== undefined) return failure;
      const { isSameCluster, workers, tags } = seen.resultOf("edited");
      return (
        all(
          !isSameCluster && "the cluster was replaced",
          differs("the worker count", workers, seen.resultOf("edit").workers.min),
          differs("the tag", tags.edited, "yes"),
        ) || all(differs("the setting", seen.job.setting, "set"), !seen.job.hasAddedJar && "the job lacks the new jar")
      );
    },
  },
  {
    id: "refresh",
    claim: "After an edit and a refresh with the real azure-native plugin, a preview shows no change.",
    otherwise: "A preview shows a change that nobody made. Do not confirm one that replaces the cluster.",
    needed: true,
    against: (seen) => seen.failureOf("refresh"),
  },
  {
    id: "persist",
    claim: "The gateway passes Ambari's `/api/v1/persist` through.",
    otherwise: "Every update that reaches Ambari fails. There is no fallback.",
    needed: true,
    against: (seen) => seen.failureOf("persist") ?? differs("the stored value", seen.resultOf("persist"), "stored"),
  },
  {
    id: "resize-keeps-values",
    claim: "HDInsight does not recompute Spark's or YARN's values on a resize.",
    otherwise: "An update writes them again. After a step of autoscale, only `pulumi up --refresh` does.",
    against: (seen) => all(...seen.resultOf("edited").recomputed.map((key) => `${key} was changed`)),
  },
  {
    id: "stack-defaults",
    claim: "Ambari shows its stack's defaults.",
    otherwise: "A setting of the create request that you take out is removed, and does not return to a default.",
    against: (seen) => !seen.resultOf("created").hasStackDefaults && "it shows none for yarn-site",
  },
  {
    id: "old-versions",
    claim: "Ambari keeps the old versions of a type.",
    otherwise: "A setting that you take out cannot return to its earlier value. Set that value yourself.",
    against: (seen) => !seen.resultOf("edited").keepsOldVersions && "the version from before the edit is gone",
  },
  {
    id: "readers",
    claim: "The services that read a type are those that a preview names. Spark's types are tried.",
    otherwise: "Other services restart than the preview said: all that turn stale with the write.",
    against(seen) {
      const { restarted, stale } = seen.resultOf("edited");
      const others = restarted.filter((service) => !servicesReading(SPARK_DEFAULTS).includes(service));
      return all(
        !restarted.includes("Spark") && "Spark was not restarted",
        others.length > 0 && `also restarted: ${others.join(", ")}`,
        stale.length > 0 && `still stale: ${stale.join(", ")}`,
      );
    },
  },
  {
    id: "standby",
    claim: "Ambari marks the servers that are down on the standby head as stopped, or as in maintenance.",
    otherwise: 'A restart of their service may start them. Set `restart: "deferred"` and restart in Ambari.',
    against: (seen) => all(...seen.resultOf("created").stoppedServers.map((server) => `${server} is stopped`)),
  },
  {
    id: "clients-only",
    claim: "A new application reads a changed setting once the clients' files are rewritten, with no restart.",
    otherwise: "Jobs keep the old value. Restart Spark and Livy in Ambari.",
    needed: true,
    against: (seen) => seen.failureOf("applicationEdit") ?? differs("the setting", seen.job.applicationSetting, "set"),
  },
  {
    id: "active-masters",
    claim: "Ambari tells which ResourceManager and which NameNode is the active one.",
    otherwise: "They still restart one at a time, but the active one may go first, which costs one more failover.",
    against: (seen) =>
      differs("the list", seen.resultOf("created").activeMasters.toSorted(), ["NAMENODE", "RESOURCEMANAGER"]),
  },
  {
    id: "containers-survive",
    claim: "Containers outlive a restart of their NodeManager: `yarn.nodemanager.recovery.supervised` is on.",
    otherwise: "A restart of YARN ends the executors of each batch of workers. The preview's warning assumes so.",
    against: (seen) => differs("it", seen.resultOf("created").supervised, "true"),
  },
  {
    id: "custom-settings",
    claim: "Azure's create request and Ambari's history tell a setting that somebody made from HDInsight's own.",
    otherwise: "`inspect` lists too much or too little. Compare its program with Ambari before the first update.",
    against(seen) {
      const { missing, custom } = seen.resultOf("inspection");
      return all(
        ...missing,
        !custom.includes(JAVA_OPTIONS_KEY) && `${JAVA_OPTIONS_KEY} is not listed`,
        custom.includes("spark.master") && "spark.master is listed",
      );
    },
  },
  {
    id: "tag-patch",
    claim: "A PATCH replaces all tags, and may set one whose name begins with `hidden-`.",
    otherwise: "An update fails with `change-not-kept` or `azure-refused`, or warns with `journal-left`.",
    against: (seen) =>
      seen.failureOf("tagPatch") ?? differs("the list of tags", Object.keys(seen.resultOf("tagPatch")), HIDDEN_TAG),
  },
  {
    id: "promote",
    claim: "Promoting a script's earlier run puts it at the end of the persisted list, and does not run it.",
    otherwise: "If Azure will not promote, the scripts after a changed one run again. Keep yours safe to repeat.",
    against: (seen) =>
      differs("the list", seen.resultOf("edited").persistedScripts, [STAGING_SCRIPT, OWN_SCRIPT]) ||
      seen.onNodes(({ runs = "" }) => runs.includes(" ") && "the script ran again", /^hn/),
  },
  {
    id: "script-order",
    claim: "A new worker runs the persisted scripts in their order.",
    otherwise: "Your scripts can run before the libraries are there. Make each stand alone.",
    against: (seen) => onWorkers(seen, ({ runs }) => !runs?.startsWith("after") && "the libraries did not come first"),
  },
  {
    id: "scale-out",
    claim: "`hadoop fs` works on a new worker while the cluster grows.",
    otherwise: "The script tries five times, and then the resize fails. Replace the cluster to grow it.",
    needed: true,
    against: (seen) => onWorkers(seen, ({ jars = "" }) => !jars.includes(ADDED_JAR) && `the jars are "${jars}"`),
  },
  {
    id: "password-and-scripts",
    claim: "Script actions still run after the gateway's password is changed. Microsoft warns that they may not.",
    otherwise: "Later edits of libraries and resizes fail. Change the password back, or replace the cluster.",
    needed: true,
    against(seen) {
      for (const step of ["edit", "nodes"] as const) {
        const failure = seen.failureOf(step);
        if (failure?.includes("script")) return failure;
        seen.resultOf(step);
      }
      return undefined;
    },
  },
  {
    id: "debug-information",
    claim: "Azure names the tasks of a failed script, and Ambari has their output.",
    otherwise: "The error lacks the output, and names the folder of the logs.",
    against(seen) {
      const { error } = seen.resultOf("failingScript");
      return !/ on hn\S+: FAILED[^]*fails on purpose/.test(error) && `the error reads: ${error.replace(/\s+/g, " ")}`;
    },
  },
  {
    id: "busy",
    claim: "A busy cluster refuses an operation with 409, or with a 400 that says so.",
    otherwise: "An update that meets autoscale at work fails with `azure-refused`. Run it again.",
    against(seen) {
      const { status, isWaitedOut } = seen.resultOf("failingScript").busy;
      if (status === undefined) throw new NotChecked("Azure did not refuse a second operation.");
      return !isWaitedOut && `it answers ${status}, in words that are not known`;
    },
  },
  {
    id: "system-identity",
    claim: "A PATCH adds a system-assigned identity.",
    otherwise: "Adding `monitoring` to a running cluster fails. Replace the cluster.",
    against: (seen) => seen.failureOf("identity"),
  },
  {
    id: "monitor-agent",
    claim: "The Azure Monitor agent is switched on and off as Azure's recorded replies show, and sends its logs.",
    otherwise: "The update fails with Azure's message, or nothing arrives. Switch it on in the Azure portal.",
    unchecked: "It needs a Log Analytics workspace.",
  },
  {
    id: "queue-refresh",
    claim: "Ambari's queue refresh changes queues and preemption with no restart, and autoscale leaves them alone.",
    otherwise: "The update fails with YARN's message, or borrowed executors are not given back. Restart YARN.",
    unchecked: "It needs `workload.queues`, more workers and two jobs.",
  },
  {
    id: "disk-key",
    claim: "The disks' key can be rotated in place, within one vault.",
    otherwise: "The update fails with Azure's message. Rotate the key in the Azure portal.",
    unchecked: "It needs a Key Vault.",
  },
  {
    id: "ambari-database-password",
    claim: "The steps in the warning `ambari-password-rotated` give Ambari its database's new password.",
    otherwise: "Ambari cannot reach its database. Change the password back.",
    unchecked: "It needs a SQL database and a login on the heads.",
  },
];
