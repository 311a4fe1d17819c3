/** What a node does in a cluster. */
export type NodeKind = "head" | "worker" | "zookeeper";

/** A VM size that HDInsight offers, or has offered, for Spark. */
export interface VmSize {
  /** The canonical spelling, such as `"Standard_E8ads_v5"`. */
  readonly name: string;
  readonly cores: number;
  readonly memoryGiB: number;
  readonly roles: readonly NodeKind[];
  readonly encryptionAtHost: boolean;
  /** Set when HDInsight has withdrawn the size: the one to use instead. */
  readonly successor?: string;
}

/** The nodes that every cluster has beside its workers, with their default sizes. */
export const FIXED_NODES = {
  head: { count: 2, vmSize: "Standard_E4ads_v5" },
  zookeeper: { count: 3, vmSize: "Standard_D2ads_v5" },
} as const;

/** Above this many workers, Azure asks for heads of at least this size. */
export const LARGE_CLUSTER = { workers: 32, headCores: 8, headMemoryGiB: 14 } as const;

const ANY: readonly NodeKind[] = ["head", "worker", "zookeeper"];
const ZOOKEEPER: readonly NodeKind[] = ["zookeeper"];
const AT_HOST = { encryptionAtHost: true };

function size(name: string, cores: number, memoryGiB: number, traits: Partial<VmSize> = {}): VmSize {
  return { name: `Standard_${name}`, cores, memoryGiB, roles: ANY, encryptionAtHost: false, ...traits };
}

/** Sizes that are named for their cores, which take the place of `#`. */
function series(pattern: string, gibPerCore: number, cores: number[], traits?: Partial<VmSize>): VmSize[] {
  return cores.map((count) => size(pattern.replace("#", String(count)), count, count * gibPerCore, traits));
}

/** The Dv2 and DSv2 series share their numbers: model, cores, memory in GiB, and the nearest size of today. */
const V2_MODELS = [
  [1, 1, 3.5, "D2ads_v5"],
  [2, 2, 7, "D2ads_v5"],
  [3, 4, 14, "D4ads_v5"],
  [4, 8, 28, "D8ads_v5"],
  [5, 16, 56, "D16ads_v5"],
  [11, 2, 14, "E2ads_v5"],
  [12, 4, 28, "E4ads_v5"],
  [13, 8, 56, "E8ads_v5"],
  [14, 16, 112, "E16ads_v5"],
] as const;

const v2Roles = (cores: number): readonly NodeKind[] => (cores < 4 ? ZOOKEEPER : ANY);

/** The sizes for Spark on HDInsight 5.1, newest series first. */
export const VM_SIZES: readonly VmSize[] = [
  ...series("E#ads_v5", 8, [2, 4, 8, 16, 20, 32, 48, 64], AT_HOST),
  size("E96ads_v5", 96, 672, AT_HOST),
  ...series("D#ads_v5", 4, [2, 4, 8, 16, 32, 48, 64, 96], AT_HOST),
  ...series("E#a_v4", 8, [2, 4, 8, 16, 20, 32, 48, 64], AT_HOST),
  size("E96a_v4", 96, 672, AT_HOST),
  size("D2a_v4", 2, 8, { ...AT_HOST, roles: ZOOKEEPER }),
  ...series("D#a_v4", 4, [4, 8, 16, 32, 48, 64, 96], AT_HOST),
  ...series("E#_v3", 8, [2, 4, 8, 16, 20, 32]),
  size("E64_v3", 64, 432),
  size("E64i_v3", 64, 432),
  ...series("E#s_v3", 8, [2, 20], AT_HOST),
  size("E64is_v3", 64, 432, AT_HOST),
  ...series("A#_v2", 2, [1, 2], { roles: ZOOKEEPER }),
  ...series("A#_v2", 2, [4, 8]),
  size("A2m_v2", 2, 16, { roles: ["worker", "zookeeper"] }),
  ...series("A#m_v2", 8, [4, 8]),
  ...series("F#", 2, [4, 8, 16], { roles: ["worker"] }),
  ...V2_MODELS.map(([model, cores, gib]) => size(`DS${model}_v2`, cores, gib, { ...AT_HOST, roles: v2Roles(cores) })),
  ...V2_MODELS.map(([model, cores, gib, successor]) =>
    size(`D${model}_v2`, cores, gib, { roles: v2Roles(cores), successor: `Standard_${successor}` }),
  ),
];

const BY_NAME = new Map(VM_SIZES.map((vmSize) => [vmSize.name, vmSize]));

/** One spelling for a size, listed or not: `d4v2`, `D4 v2` and `STANDARD_D4_V2` all give `Standard_D4_v2`. */
export function canonicalVmSize(spelling: string): string {
  const name = spelling
    .trim()
    .toLowerCase()
    .replace(/[\s_]+/g, "_")
    .replace(/^standard_?/, "")
    .replace(/(\d[a-z]*?)_?(v\d+)$/, "$1_$2")
    .replace(/^[a-z]+/, (family) => family.toUpperCase());
  return `Standard_${name}`;
}

export function findVmSize(spelling: string): VmSize | undefined {
  return BY_NAME.get(canonicalVmSize(spelling));
}

/** The vCPUs of quota that a cluster needs at its largest. Azure does not count the ZooKeeper nodes. */
export interface QuotaCores {
  readonly workers: number;
  readonly head: number;
  readonly total: number;
}

/** Heads whose size is left out count at their default, or at the least that Azure takes for these workers. */
export function quotaCores(nodes: {
  readonly workers: { readonly cores: number; readonly max: number };
  readonly head?: { readonly cores: number };
}): QuotaCores {
  const usualCores = findVmSize(FIXED_NODES.head.vmSize)?.cores ?? 0;
  const leastHeadCores = nodes.workers.max > LARGE_CLUSTER.workers ? LARGE_CLUSTER.headCores : 0;
  const workers = nodes.workers.max * nodes.workers.cores;
  const head = FIXED_NODES.head.count * (nodes.head?.cores ?? Math.max(usualCores, leastHeadCores));
  return { workers, head, total: workers + head };
}
