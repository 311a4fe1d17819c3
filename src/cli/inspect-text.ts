import { autoscaleRange } from "../catalog/autoscale";
import { counted } from "../common/words";
import { describeWarning } from "../diagnostics";
import type { Inspection } from "../inspect";
import type { Share } from "../inspect/capacity";
import type { Finding } from "../inspect/findings";
import { showMiB } from "../plan/units";
import { argumentLines } from "./advise/wording";
import { type Channel, printable, table, WIDTH, wrap } from "./terminal";

/** An inspection as a person reads it. All text in it is the cluster's, so none is printed raw. */
export function renderInspection(inspection: Inspection, out: Channel): string[] {
  const { cluster, findings, missing, scripts, program, customSettings } = inspection;
  const section = (title: string, items: readonly Item[]): string[] =>
    items.length === 0 ? [] : ["", out.paint("bold", title), ...items.flatMap(bullet)];
  const release = cluster.sparkVersion ? `Spark ${cluster.sparkVersion}` : (cluster.kind ?? "unknown kind");
  const custom = customSettings?.map(({ type, key, origin }) => `${type}: ${key} (${origin})`);
  return [
    out.paint(
      "bold",
      printable(`${cluster.name}: ${release} on HDInsight ${cluster.clusterVersion}, ${cluster.state}`),
    ),
    ...(cluster.workers ? [printable(describeWorkers(cluster.workers))] : []),
    ...renderCapacity(inspection.capacity, out),
    ...section("Findings", findings.length > 0 ? findings.map(withChange) : ["None."]),
    ...section("Missing from this report", missing.map(describeWarning)),
    ...section("Settings that are not HDInsight's own", custom ?? []),
    ...section(
      "Persisted scripts",
      (scripts ?? []).map(({ name, uri, roles }) => `${name}, on ${roles.join(" and ")}: ${uri}`),
    ),
    ...section(
      "The first update would write",
      (program?.overwrites ?? []).map(({ key, from, to }) => `${key}: ${from ?? "not set"} => ${to}`),
    ),
    ...section("Not carried over", program?.component === "SparkCluster" ? program.leftOut : []),
  ];
}

/** Text, which is wrapped, and any lines of code that follow it. */
type Item = string | readonly [text: string, ...code: string[]];

function withChange(finding: Finding): Item {
  return [describeWarning(finding), ...argumentLines(finding.change ?? {}, WIDTH - 6)];
}

function bullet(item: Item): string[] {
  const [text, ...code] = typeof item === "string" ? [item] : item;
  return [
    ...wrap(printable(text), WIDTH - 4).map((line, index) => `  ${index === 0 ? "-" : " "} ${line}`),
    ...code.map((line) => `      ${printable(line)}`),
  ];
}

function describeWorkers(workers: NonNullable<Inspection["cluster"]["workers"]>): string {
  const range = "autoscale" in workers ? autoscaleRange(workers.autoscale) : undefined;
  const scaling = range ? `, autoscaling from ${range.min} to ${range.max}` : "";
  return `${counted(workers.running, "worker")} of ${workers.vmSize}${scaling}`;
}

const ROWS: Readonly<Record<string, (share: Share) => string>> = {
  "Executors asked for": ({ executorsAsked }) => String(executorsAsked ?? "no limit"),
  "Executors granted": ({ executorsGranted }) => String(executorsGranted),
  "Cores per executor": ({ executorCores }) => String(executorCores),
  "Heap per executor": ({ executorHeapMiB }) => showMiB(executorHeapMiB),
  "YARN memory in executors": ({ memoryUsedPercent }) => `${memoryUsedPercent}%`,
};

function renderCapacity({ today, program, plan }: Inspection["capacity"], out: Channel): string[] {
  const columns = Object.entries({ Today: today, "This program": program, "The plan alone": plan }).flatMap(
    ([title, share]) => (share ? [{ title, share }] : []),
  );
  if (columns[0] === undefined) return [];
  const heading = `Each of ${counted(columns[0].share.concurrentApps, "application")}`;
  const rows = Object.entries(ROWS).map(([label, cell]) => [label, ...columns.map(({ share }) => cell(share))]);
  const served =
    today &&
    `Today YARN serves ${counted(today.appsServedInFull, "application")} in full, and one that runs alone gets ` +
      `${counted(today.executorsAlone, "executor")}.`;
  const notes = [
    served,
    program && plan && "The plan alone is this program with every size left to the plan, YARN's memory included.",
    "--apps plans for another number of applications.",
  ].flatMap((note) => note ?? []);
  return ["", ...table(out, [heading, ...columns.map(({ title }) => title)], rows), "", ...notes];
}
