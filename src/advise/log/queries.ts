import { createHash } from "node:crypto";
import { amount, amounts, type Fields, fields, list, text } from "./fields";
import type { Join, Scan, Shuffle, Stage } from "./model";

const JOIN_NODE = /^(SortMergeJoin|ShuffledHashJoin)/;
const JOIN_TYPE = /\], (Inner|Cross|LeftOuter|RightOuter|FullOuter|LeftSemi|LeftAnti|ExistenceJoin)/;

/** What lies between a join and the shuffle that feeds it. */
const PASSES_ROWS_ON =
  /^(InputAdapter|WholeStageCodegen|Sort$|AQEShuffleRead|CustomShuffleReader|ShuffleQueryStage|ReusedExchange)/;

/** Nodes of a plan, with the ids of the metrics that will hold their sizes. */
type PlannedJoin = Omit<Join, "sides"> & { readonly sides: readonly (number | undefined)[] };
type PlannedScan = Pick<Scan, "source"> & { readonly files?: number; readonly bytes?: number };

/**
 * What one SQL query's plans say about its stages. A plan names each node's metrics by id, and a stage's end lists the
 * metrics that it updated, which is the only link between the two.
 */
export class Query {
  private readonly joins = new Map<number, PlannedJoin>();
  private readonly scans = new Map<number, PlannedScan>();
  private readonly shuffles = new Map<number, Shuffle>();
  private readonly driverMetrics = new Map<number, number>();

  /** Adaptive execution sends the plan again each time that it changes it. */
  addPlan(root: unknown): void {
    const nodes = [fields(root)];
    for (const node of nodes) {
      for (const child of list(node.children)) nodes.push(fields(child));
      const rows = metricId(node, "number of output rows");
      if (rows === undefined) continue;
      const name = text(node.nodeName);
      if (JOIN_NODE.test(name)) this.joins.set(rows, readJoin(node));
      else if (/^(Batch|File)?Scan /.test(name)) this.scans.set(rows, readScan(node));
    }
  }

  addDriverMetrics(updates: unknown): void {
    for (const [id, value] of list(updates).map(amounts)) {
      if (id !== undefined && value !== undefined) this.driverMetrics.set(id, value);
    }
  }

  /** Gives a stage that has ended its joins and scans. */
  describe(stage: Stage, accumulables: unknown): void {
    const [joins, scans]: [Join[], Scan[]] = [[], []];
    for (const metric of list(accumulables).map(fields)) {
      const [id = -1, bytes] = [amount(metric.ID), amount(metric.Value)];
      if (bytes !== undefined && text(metric.Name).startsWith("data size")) {
        this.shuffles.set(id, { bytes, writtenBy: stage });
      }
      const join = this.joins.get(id);
      if (join) joins.push({ ...join, sides: join.sides.map((side) => this.shuffles.get(side ?? -1)) });
      const scan = this.scans.get(id);
      if (scan) scans.push({ source: scan.source, files: this.valueOf(scan.files), bytes: this.valueOf(scan.bytes) });
    }
    if (joins.length > 0) stage.joins = joins;
    if (scans.length > 0) stage.scans = scans;
  }

  private valueOf(id: number | undefined): number | undefined {
    return this.driverMetrics.get(id ?? -1);
  }
}

/** By the start of the name, to which Spark 2.4 adds `total (min, med, max)`. */
function metricId(node: Fields, name: string): number | undefined {
  const metrics = list(node.metrics).map(fields);
  const metric =
    metrics.find((each) => each.name === name) ?? metrics.find((each) => text(each.name).startsWith(`${name} total`));
  return amount(metric?.accumulatorId);
}

function readJoin(node: Fields): PlannedJoin {
  const summary = text(node.simpleString).slice(0, 4096);
  // Column names alone are kept: the rest of an expression may hold literal values.
  const left = summary.slice(0, summary.indexOf("]") + 1);
  return {
    type: JOIN_TYPE.exec(summary)?.[1] ?? "",
    keys: [...left.matchAll(/\b(\w{1,64})#\d/g)].slice(0, 4).map((match) => match[1] ?? ""),
    split: text(node.nodeName).includes("skew=true"),
    sides: list(node.children).slice(0, 2).map(shuffleSizeId),
  };
}

function shuffleSizeId(side: unknown): number | undefined {
  let node = fields(side);
  while (PASSES_ROWS_ON.test(text(node.nodeName))) node = fields(list(node.children)[0]);
  return text(node.nodeName).startsWith("Exchange") ? metricId(node, "data size") : undefined;
}

function readScan(node: Fields): PlannedScan {
  const { Location, ReadSchema, PartitionFilters, PushedFilters } = fields(node.metadata);
  const what = [Location, ReadSchema, PartitionFilters, PushedFilters].map(text).join("\n").replace(/#\d+/g, "");
  return {
    // A digest, because a location may be long, and may be a signed link.
    source: text(Location) === "" ? undefined : createHash("sha256").update(what).digest("base64"),
    files: metricId(node, "number of files read") ?? metricId(node, "number of files"),
    bytes: metricId(node, "size of files read"),
  };
}
