import { SPARK_DEFAULTS } from "../ambari-config/types";
import { RENAMED_KEYS } from "../catalog/spark-keys";
import { RELEASES } from "../catalog/versions";
import { findVmSize } from "../catalog/vm-sizes";
import { getOwn } from "../common/records";
import { counted, listed } from "../common/words";
import { type Code, Findings } from "../diagnostics";
import { MAKER } from "../live/existing/claim";
import type { AmbariSurvey } from "../live/existing/survey";
import { tryPlan } from "../plan/try-plan";
import { type Capacity, coresAlone } from "./capacity";
import type { ClusterFacts } from "./facts";
import type { Hardware } from "./fit";
import type { PersistedScript } from "./scripts";
import { asSparkReads, type LiveSettings } from "./settings";

/** Something about a cluster that its owner should know. */
export interface Finding {
  readonly code: Code;
  readonly message: string;
  /** The part of the component's arguments that acts on it. */
  readonly change?: object;
}

const HOSTS_NAMED = 6;

export function ofCluster(facts: ClusterFacts): Finding[] {
  const findings: Finding[] = [];
  if (facts.state !== "Running") {
    const message = `The cluster is in the state ${facts.state ?? "unknown"}. Only a running one can be changed.`;
    findings.push({ code: "cluster-not-running", message });
  }
  const release = Object.values(RELEASES).find(({ clusterVersion }) => clusterVersion === facts.clusterVersion);
  const oldest = Math.min(...Object.values(RELEASES).map(({ clusterVersion }) => Number(clusterVersion)));
  if (release?.retired !== undefined || Number(facts.clusterVersion) < oldest) {
    const day = release?.retired === undefined ? "" : ` on ${release.retired}`;
    const message = `HDInsight ${facts.clusterVersion} was retired${day}. It cannot be upgraded in place: see --rebuild.`;
    findings.push({ code: "retired-version", message });
  }
  for (const [role, node] of Object.entries({ head: facts.head, worker: facts.workers, ZooKeeper: facts.zookeeper })) {
    if (node === undefined) continue;
    const size = findVmSize(node.vmSize);
    if (size?.successor !== undefined) {
      const message = `The ${role} nodes are ${size.name}, which HDInsight has withdrawn. Rebuild on ${size.successor}.`;
      findings.push({ code: "withdrawn-vm-size", message });
    } else if (size === undefined && role === "worker") {
      const message = `${node.vmSize} is not in the catalogue. Check workers.cores and workers.memoryGiB in the program.`;
      findings.push({ code: "unknown-vm-size", message });
    }
  }
  return findings;
}

export function ofAmbari({ lostHosts, holder }: AmbariSurvey, pendingRestarts: readonly string[]): Finding[] {
  const findings: Finding[] = [];
  if (lostHosts.length > 0) {
    const message = `Ambari has lost the heartbeat of ${listed(lostHosts, HOSTS_NAMED)}.`;
    findings.push({ code: "hosts-lost", message: `${message} A lost host gets no new settings.` });
  }
  if (pendingRestarts.length > 0) {
    const message = `A restart is pending for ${listed(pendingRestarts)}, so saved settings are not in effect yet.`;
    findings.push({ code: "restart-pending", message: `${message} The next restart applies them, whoever makes it.` });
  }
  if (holder !== undefined) {
    const by = holder === MAKER ? "a SparkCluster" : `the Pulumi stack ${holder}`;
    findings.push({ code: "cluster-claimed", message: `The cluster is managed by ${by}. A second stack is refused.` });
  }
  return findings;
}

export function ofScripts(scripts: readonly PersistedScript[], today: string): Finding[] {
  return scripts
    .filter(({ expires }) => expires !== undefined && expires < today)
    .map(({ name, expires }) => ({
      code: "script-link-lapses",
      message: `The link of the script "${name}" expired on ${expires}, so adding a worker fails.`,
    }));
}

export function ofCapacity(today: Capacity): Finding[] {
  const { oversized, executorsAsked, executorsGranted, concurrentApps, appsServedInFull } = today;
  if (oversized !== undefined) {
    const message = `The ${oversized} is larger than YARN's largest container, so an application with these defaults fails.`;
    return [{ code: "capacity-short", message }];
  }
  if (executorsAsked === undefined || executorsGranted >= executorsAsked) return [];
  const message =
    `Each application asks for ${counted(executorsAsked, "executor")}. With ${concurrentApps} at once, YARN is sure ` +
    `to give only ${executorsGranted}; it serves ${counted(appsServedInFull, "application")} in full.`;
  return [{ code: "capacity-short", message }];
}

/** `cores` is what the printed program gives an application that runs alone. */
export function ofProgram(cores: number, today: Capacity): Finding[] {
  if (cores >= coresAlone(today)) return [];
  const message =
    `With this program an application that runs alone gets ${counted(cores, "task slot")}, and today it gets ` +
    `${coresAlone(today)}. Plan for fewer applications with --apps, or take sizes out of its sparkConf.`;
  return [{ code: "program-gives-less", message }];
}

/** Checks custom settings as a preview would. HDInsight's own are its business. */
export function ofSettings(settings: LiveSettings, hardware: Hardware): Finding[] {
  const spark = settings.custom.filter(({ type, value }) => type === SPARK_DEFAULTS && value !== undefined);
  const current = settings.current(SPARK_DEFAULTS);
  const outranked = spark.filter(({ key }) => getOwn(current, RENAMED_KEYS.get(key) ?? "") !== undefined);
  const checked = spark.filter((each) => !each.isSecret && !outranked.includes(each) && !each.value?.includes("{{"));
  const ignored = (message: string): Finding => ({ code: "ignored-setting", message });
  return [
    ...ofSparkConf(Object.fromEntries(checked.map(({ key, value = "" }) => [key, asSparkReads(value)])), hardware),
    ...outranked.map(({ key }) => ignored(`${key} is ignored, because its new name ${RENAMED_KEYS.get(key)} is set.`)),
    ...spark
      .filter(({ value = "" }) => /[\r\n]/.test(value.trim()))
      .map(({ key }) => ignored(`${key} has a line break. Spark reads the rest as another setting.`)),
    ...settings.unreadTypes.map((type) => ignored(`The create request sets ${type}, which no service reads.`)),
    ...settings.groups.map((group): Finding => {
      const message = `The configuration group "${group}" overrides settings on some hosts. This report leaves it out.`;
      return { code: "config-group", message };
    }),
  ];
}

function ofSparkConf(sparkConf: Readonly<Record<string, string>>, hardware: Hardware): Finding[] {
  const check = (conf: object): Finding[] => {
    const findings = new Findings();
    tryPlan({ ...hardware, workload: { concurrentApps: 1 }, sparkConf: conf }, { root: "." }, findings);
    return [
      ...findings.problems.map(({ code, path, message }) => ({ code, message: `${path} ${message}` })),
      ...findings.warnings.map(({ code, message }) => ({ code, message })),
    ];
  };
  const ofHardware = new Set(check({}).map(({ code }) => code));
  return check(sparkConf).filter(({ code }) => !ofHardware.has(code));
}
