import { listed } from "../../common/words";
import { UNKNOWN } from "../../common/pulumi-internals";
import type { ReconcilerInputs, Summary } from "../../dynamic/inputs";
import { asText, at, type Change, compare, branchesOf } from "./changes";
import type { ClusterReview } from "./clusters";
import { code, name, VALUE_LENGTH } from "./markdown";
import { type Step, TYPES } from "./preview";
import { SECRET } from "./secrets";
import { stepOf } from "./verdict";

/** A table about one cluster. Its cells are Markdown. */
export interface Section {
  readonly title: string;
  readonly heading: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** The reconciler's inputs. A side is absent where the cluster does not exist. */
interface Sides {
  readonly olds?: object;
  readonly news?: object;
}

/** Inputs that have a table of their own or are nobody's edit. Any other is listed under "Other arguments". */
const ACCOUNTED_FOR = new Set<string>([
  ...(["settings", "additions", "summary", "libraries", "scripts", "scriptOrder"] satisfies (keyof ReconcilerInputs)[]),
  ...(["format", "component", "stack", "resourceId", "instance"] satisfies (keyof ReconcilerInputs)[]),
  ...(["madeFrom", "transformReturns", "guardUrn", "workerVmSize", "accept"] satisfies (keyof ReconcilerInputs)[]),
  "owner",
  "__provider",
]);

const CAPACITY: readonly (readonly [label: string, field: keyof Summary, role?: keyof Summary["nodes"]])[] = [
  ["Executors for each application", "executorsPerApp"],
  ["Applications at once", "concurrentApps"],
  ["Cores of an executor", "executorCores"],
  ["Heap of an executor, MiB", "executorHeapMiB"],
  ["Workers", "nodes", "workers"],
  ["Head nodes", "nodes", "head"],
  ["ZooKeeper nodes", "nodes", "zookeeper"],
  ["Quota cores", "quotaCores"],
];

/** The figures that are given even when they stay the same. */
const KEY_FIGURES = new Set(["executorsPerApp", "workers", "quotaCores"]);

/** The tables that have something to say about a cluster. */
export function sectionsOf({ verdict, steps }: ClusterReview): Section[] {
  const sides = sidesOf(steps);
  if (verdict.kind === "deleted" || verdict.kind === "given back") return [capacity(sides)].filter(hasRows);
  const fields = verdict.kind === "replaced" ? verdict.fields : [];
  return [
    changeTable("What replaces it", ["Argument"], fields, sides, (path) => [name(path.join("."))]),
    settings(sides),
    capacity(sides),
    queues(sides),
    libraries(sides),
    scripts(sides, steps),
    otherArguments(sides),
    resources(verdict.kind === "created" ? [] : steps),
  ].filter(hasRows);
}

/** The secrets of a cluster that may have changed, for all that the preview shows. */
export function hiddenValues({ steps }: ClusterReview): string[] {
  const { olds, news } = sidesOf(steps);
  return compare(olds, news)
    .hidden.filter(({ path }) => path[0] !== "scripts" || path.at(-1) !== "uri")
    .map(({ path }) => name(path[0] === "settings" || path[0] === "additions" ? (path.at(-1) ?? "") : path.join(".")));
}

function sidesOf(steps: readonly Step[]): Sides {
  const reconciler = stepOf(steps, TYPES.reconciler);
  if (reconciler?.op === "same") return {};
  return { olds: reconciler?.oldState?.inputs, news: reconciler?.newState?.inputs };
}

function changesIn({ olds, news }: Sides, key: string, options?: Parameters<typeof compare>[2]): readonly Change[] {
  return compare(at(olds, key), at(news, key), options).changes;
}

function settings(sides: Sides): Section {
  const changes = [...changesIn(sides, "settings"), ...changesIn(sides, "additions")];
  const byFile = changes.sort((a, b) => (a.path[0] ?? "").localeCompare(b.path[0] ?? "", "en"));
  const section = changeTable("Settings", ["File", "Setting"], byFile, sides, ([type, ...rest]) =>
    [type, rest.at(-1)].map((part) => (part === undefined ? "all" : name(part))),
  );
  // A setting that is taken out is not unset on the cluster.
  const rows = section.rows.map((row) =>
    row.at(-1) === value(undefined) ? row.with(-1, "_back to the default_") : row,
  );
  return { ...section, rows };
}

function capacity(sides: Sides): Section {
  const present = [sides.olds, sides.news].filter((side) => side !== undefined);
  const rows = CAPACITY.flatMap(([label, field, role]) => {
    const path = role === undefined ? [field] : [field, role];
    const [first = "", second] = present.map((side) => figure(at(side, "summary", ...path)));
    if (present.every((side) => at(side, "summary", ...path) === undefined)) return [];
    if (second === undefined) return [[label, first]];
    if (second !== first) return [[label, first, `**${second}**`]];
    return KEY_FIGURES.has(role ?? field) ? [[label, first, second]] : [];
  });
  const heading = [sides.olds && "Before", sides.news && "After"].filter((title) => title !== undefined);
  return { title: "Executors and nodes", heading: ["", ...heading], rows: present.length > 0 ? rows : [] };
}

function figure(input: unknown): string {
  const text = asText(input);
  return text !== undefined && /^\d+(( to \d+)? x [a-z\d]+(_[a-z\d]+)*)?$/i.test(text) ? text : value(text);
}

function libraries(sides: Sides): Section {
  const changes = changesIn(sides, "libraries", { keysNameValues: false });
  const rows = changes.map((change) => [
    name(change.path.join(".")),
    kindOf(change.before, change.after),
    values(change)
      .filter((_, index) => [change.before, change.after][index] !== undefined)
      .join(" → "),
  ]);
  return { title: "Libraries", heading: ["Library", "Change", "Version or hash"], rows };
}

/** Links and parameters are named and never shown: no pattern can tell which word of a command line is a password. */
function scripts(sides: Sides, steps: readonly Step[]): Section {
  const { olds, news } = sides;
  const [before, after] = [at(olds, "scripts"), at(news, "scripts")];
  const [oldOrder, newOrder] = [orderOf(olds, after), orderOf(news, before)];
  // The link to a local script is a secret, so new content shows only in the name of a new blob.
  const uploaded = new Set(
    steps
      .filter(({ type, op }) => type === TYPES.blob && op === "create")
      .map((blob) => blob.name.replace(/-[\da-f]+$/, "")),
  );
  const rows = branchesOf(before, after).flatMap((script) => {
    const [old, next] = [at(before, script), at(after, script)];
    // Only the script that stages the libraries can be undone. Their table says what it does.
    if (at(next ?? old, "undoParameters") !== undefined && changesIn(sides, "libraries").length > 0) return [];
    if (old === undefined || next === undefined) return [[name(script), kindOf(old, next)]];
    const parts = [
      ...(uploaded.has(`${asText(at(news, "component"))}-script-${script}`) ? ["content"] : []),
      ...compare(old, next).changes.map(({ path }) => name(path.join("."))),
      ...(oldOrder.indexOf(script) === newOrder.indexOf(script) ? [] : ["place in the order"]),
    ];
    return parts.length === 0 ? [] : [[name(script), `changed: ${listed(parts)}`]];
  });
  return { title: "Script actions", heading: ["Script", "Change"], rows };
}

/** The order of the scripts that the other side has too. */
function orderOf(inputs: unknown, others: unknown): unknown[] {
  const order = at(inputs, "scriptOrder");
  return Array.isArray(order) ? order.filter((script) => at(others, String(script)) !== undefined) : [];
}

/** Each queue, if any has changed, since a change to one moves the shares of the others. */
function queues({ olds, news }: Sides): Section {
  const [before, after] = [olds, news].map((side) => at(side, "summary", "queues"));
  const shares = (all: unknown, queue: string): string => {
    const [applications, guaranteed, alone] = ["applications", "guaranteed", "alone"].map((field) =>
      at(all, queue, field),
    );
    return applications === undefined
      ? ""
      : `${figure(applications)} x ${figure(guaranteed)} executors, ${figure(alone)} alone`;
  };
  const sides = olds === undefined ? [after] : [before, after];
  const names = compare(before, after).changes.length > 0 ? branchesOf(before, after) : [];
  return {
    title: "Queues: applications, and the executors of each with every queue busy",
    heading: ["Queue", ...["Before", "After"].slice(-sides.length)],
    rows: names.map((queue) => [name(queue), ...sides.map((side) => shares(side, queue))]),
  };
}

function otherArguments(sides: Sides): Section {
  const changes = branchesOf(sides.olds, sides.news)
    .filter((key) => !ACCOUNTED_FOR.has(key) && (sides.olds !== undefined || key === "tags" || key === "workers"))
    .flatMap((key) => changesIn(sides, key).map((change) => ({ ...change, path: [key, ...change.path] })))
    .filter(({ path }) => path.join(".") !== "workers.count");
  return changeTable("Other arguments", ["Argument"], changes, sides, (path) => [name(path.join("."))]);
}

/** The children in Azure that no other table stands for. A blob that is only created or deleted is a library or a script. */
function resources(steps: readonly Step[]): Section {
  const rows = steps
    .filter(({ type, op }) => type.startsWith("azure-native:") && type !== TYPES.cluster && op !== "same")
    .filter(({ type, op }) => type !== TYPES.blob || (op !== "create" && op !== "delete"))
    .map((step) => [name(step.name), code(step.type), code(step.op)]);
  return { title: "Other resources", heading: ["Resource", "Type", "Step"], rows };
}

function changeTable(
  title: string,
  heading: readonly string[],
  changes: readonly Change[],
  { olds, news }: Sides,
  label: (path: readonly string[]) => string[],
): Section {
  const first = olds === undefined && news !== undefined ? 1 : 0;
  return {
    title,
    heading: [...heading, ...["Before", "After"].slice(first)],
    rows: changes.map((change) => [...label(change.path), ...values(change).slice(first)]),
  };
}

/** Long values start near their first difference, so that cutting them leaves it in sight. */
function values({ before, after }: Change): string[] {
  let shared = 0;
  while (before?.[shared] !== undefined && before[shared] === after?.[shared]) shared++;
  const start = shared > VALUE_LENGTH - 40 ? shared - 40 : 0;
  return [before, after].map((text) => value(start > 0 ? `…${text?.slice(start)}` : text));
}

function value(text: string | undefined): string {
  if (text === undefined) return "_not set_";
  if (text === SECRET) return "_secret_";
  return text === UNKNOWN ? "_not known yet_" : code(text.replaceAll(UNKNOWN, "(not known yet)"));
}

function kindOf(before: unknown, after: unknown): string {
  if (before === undefined) return "added";
  return after === undefined ? "removed" : "changed";
}

function hasRows({ rows }: Section): boolean {
  return rows.length > 0;
}
