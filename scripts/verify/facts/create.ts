import { THRIFT } from "../../../src/plan/sizing/yarn";
import { JAVA_OPTION } from "../cluster";
import { LONGEST_SCRIPT_NAME } from "../experiments";
import { plannedKeys } from "../readings";
import { all, differs, type Fact, NotChecked, type Seen } from "./fact";

const QUEUES = {
  "root.queues": "default,thriftsvr",
  "root.default.capacity": "50",
  "root.default.maximum-capacity": "100",
  "maximum-am-resource-percent": "0.33",
};

/** A running cluster proves each condition of a create. A failure disproves only the one that it names. */
function refusedFor(cause: RegExp): (seen: Seen) => string | undefined {
  return (seen) => {
    const failure = seen.failureOf("create");
    if (failure !== undefined && cause.test(failure)) return failure;
    seen.resultOf("provisioning");
    return undefined;
  };
}

export const CREATE_FACTS: readonly Fact[] = [
  {
    id: "create",
    claim: "The real azure-native plugin and Azure accept the create request, and the first update ends well.",
    otherwise: "The update fails with Azure's message. The plugin was modelled from its source, and never run.",
    needed: true,
    against: (seen) => seen.failureOf("create"),
  },
  {
    id: "v5-sizes",
    claim: "The subscription can have the default v5 sizes in the region.",
    otherwise: "The create is refused. Ask for quota, or set each role's `vmSize`.",
    against: refusedFor(/quota|vm ?size|SkuNotAvailable/i),
  },
  {
    id: "storage-role",
    claim: "The role's id is that of Storage Blob Data Owner, and the role is effective when the cluster needs it.",
    otherwise: "The create fails, and the next `pulumi up` replaces the cluster.",
    needed: true,
    against: refusedFor(/RoleDefinition|identity|Blob Data Owner|StoragePermissions/i),
  },
  {
    id: "script-link",
    claim: "Azure fetches a script by a signed link on a Gen2 account's blob endpoint.",
    otherwise: "The create is refused. Set `storage.separateStaging`, or give the script a `uri`.",
    needed: true,
    against: refusedFor(/ScriptLocation|script.*(accessible|download)/i),
  },
  {
    id: "type-names",
    claim: "HDInsight 5.1 calls its configuration types `spark2-*`.",
    otherwise:
      'If Azure drops the unknown types, the first update writes them and restarts Spark. Set `configPrefix: "spark3"` to spare that, or if the create fails.',
    against(seen) {
      const found = seen.resultOf("created").types.filter((type) => /^spark\d?-defaults$/.test(type));
      return differs("the type", found, "spark2-defaults");
    },
  },
  {
    id: "create-values",
    claim: "Spark's and YARN's values in a create request are honoured.",
    otherwise: "The first update writes them and restarts the services, which takes some minutes more.",
    against(seen) {
      const { plannedValues } = seen.resultOf("created");
      const planned = plannedKeys(seen.resultOf("create"));
      return all(...Object.entries(planned).map(([key, value]) => differs(key, plannedValues[key], value)));
    },
  },
  {
    id: "queues",
    claim: "YARN places by memory alone, in two queues of 50% that can grow to 100%, with 33% for masters.",
    otherwise: "Applications may get fewer executors than planned. Set `capacity-scheduler` in `configurations`.",
    needed: true,
    against(seen) {
      const value = (key: string) => seen.resultOf("created").scheduler[`yarn.scheduler.capacity.${key}`];
      const listed = (key: string) =>
        value(key)
          ?.split(",")
          .map((item) => Number(item) || item.trim());
      const userLimit = value("root.default.user-limit-factor") ?? "1";
      return all(
        ...Object.entries(QUEUES).map(([key, expected]) => differs(key, listed(key)?.sort(), expected)),
        Number(userLimit) > 0 && Number(userLimit) < 2 && `user-limit-factor is ${userLimit}`,
        /Dominant/.test(value("resource-calculator") ?? "") && "cores count too",
      );
    },
  },
  {
    id: "thrift-masters",
    claim: "The idle Thrift servers hold at most two containers of 1,536 MiB.",
    otherwise: "An application may get an executor fewer than planned. Pin `spark.executor.instances` lower.",
    needed: true,
    against(seen) {
      const held = seen.resultOf("thrift");
      const isMore = held.length > THRIFT.masters || held.some((mib) => mib > THRIFT.containerMiB);
      return isMore && `they hold ${held.join(" and ")} MiB`;
    },
  },
  {
    id: "executors-granted",
    claim: "YARN rounds containers to 512 MiB, and grants an application the executors of the plan.",
    otherwise: "The job runs with fewer. Pin `spark.executor.instances` to what it gets.",
    needed: true,
    against(seen) {
      const { executors } = seen.job;
      if (executors === null) throw new NotChecked("The job did not run on YARN.");
      return differs("the number of executors", executors, seen.resultOf("edit").executorsPerApp);
    },
  },
  {
    id: "node-memory",
    claim: "A worker's own processes fit beside YARN's share. One size is measured, at rest.",
    otherwise: "A full worker may run out of memory. Lower `workers.yarnMemoryMiB`.",
    against(seen) {
      const share = seen.resultOf("create").node.yarnMemoryMiB;
      return seen.onNodes(({ memory }) => {
        if (memory === undefined) throw new NotChecked("A worker did not tell its memory.");
        return Number(memory) < share && `${memory} MiB are free for YARN's ${share}`;
      }, /^wn/);
    },
  },
  {
    id: "shuffle-service",
    claim: "YARN runs Spark's shuffle service.",
    otherwise: "Spark 3 is planned without it. On Spark 2.4, executors under autoscale do not start.",
    against(seen) {
      const { auxServices } = seen.resultOf("created");
      return !/spark\d?_shuffle/.test(auxServices) && `YARN's services are "${auxServices}"`;
    },
  },
  {
    id: "shipped-paths",
    claim: "HDInsight sets no `extraClassPath` or `PYTHONPATH` that a create request would overwrite.",
    otherwise: "The shipped entries are lost. Put them in `sparkConf`, where they come before the staged ones.",
    against: (seen) => all(...seen.resultOf("created").shippedPaths),
  },
  {
    id: "java-options",
    claim: "The shipped `extraJavaOptions` survive when options are added, and a driver gets the added ones.",
    otherwise: "HDInsight's logging may stop, or your options are missing. Give options with each job instead.",
    needed: true,
    against(seen) {
      const { shipped, now } = seen.resultOf("created").javaOptions;
      const lost = [...shipped.split(/\s+/), JAVA_OPTION].filter((option) => !now.includes(option));
      return lost.length > 0 ? `Ambari lacks ${lost.join(" ")}` : differs("the option", seen.job.javaOption, "set");
    },
  },
  {
    id: "password-symbols",
    claim: "A password may hold `]`, `.` and `#`.",
    otherwise: "Azure refuses the password. A preview warns with `password-disputed`.",
    against: (seen) => seen.failureOf("passwordSymbols"),
  },
  {
    id: "script-name",
    claim: `A script's name may have ${LONGEST_SCRIPT_NAME} characters.`,
    otherwise: "Azure refuses the script. A preview warns of a name of more than 24.",
    against: (seen) => seen.failureOf("longScriptName"),
  },
  {
    id: "questions",
    claim: "Ahead of a create, Azure tells whether the quota, the name, the sizes and the version will do.",
    otherwise:
      "A preview warns with `create-unchecked`, or refuses a create that would work. Only another size, name or region gets past that.",
    against: (seen) => differs("the answer", seen.resultOf("questions"), ["name-taken", "quota-exceeded"]),
  },
  {
    id: "name-held",
    claim: "A deleted cluster's name is free again within the hour that a replacement waits for it.",
    otherwise: "The create fails after the old cluster is gone. Run `pulumi up` later, or set another `clusterName`.",
    unchecked: "It needs a second create.",
  },
  {
    id: "plain-link",
    claim: "Azure fetches a script by its plain URL from a Blob account whose key the cluster has.",
    otherwise: "The create fails at the script. Stage on a Gen2 account that allows signed links.",
    unchecked: "It needs a cluster on Blob storage, or with `storage.separateStaging`.",
  },
  {
    id: "script-on-lost-host",
    claim: "A script action succeeds while a worker is lost.",
    otherwise: "An update that changes libraries or scripts fails. Restart that worker, and run it again.",
    unchecked: "It needs a lost worker.",
  },
  {
    id: "ed25519",
    claim: "An SSH key may be of another kind than RSA.",
    otherwise: "Azure refuses the create. A preview warns with `ssh-key-unproven`.",
    unchecked: "Only a create shows it, and a refusal would end the run.",
  },
  {
    id: "additional-container",
    claim: "Azure makes the missing container or file system of an additional account.",
    otherwise: "The create fails. Name one that exists in `storage.additional[].container`.",
    unchecked: "It needs a second account.",
  },
  {
    id: "shared-keys-off",
    claim: "A cluster can use a Gen2 account whose shared keys are off.",
    otherwise: "The create fails. Allow shared keys on that account.",
    unchecked: "It needs an account of your own, and `storage.separateStaging`.",
  },
  {
    id: "second-put",
    claim: "Azure ignores a second PUT of a cluster.",
    otherwise: "Nothing changes: the library never sends one.",
    unchecked: "Nothing depends on the answer.",
  },
];
