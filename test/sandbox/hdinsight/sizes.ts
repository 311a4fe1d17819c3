import type { Role } from "./model";

const OFFERED = [
  /^e(2|4|8|16|20|32|48|64|96)(ads_v5|a_v4)$/,
  /^d(2|4|8|16|32|48|64|96)(ads_v5|a_v4)$/,
  /^e(2s?|4|8|16|20s?|32|64|64is?)_v3$/,
  /^a(1|[248]m?)_v2$/,
  /^ds?([1-5]|1[1-4])_v2$/,
  /^f(4|8|16)$/,
];
const ZOOKEEPER_ONLY = /^(d2a_v4|a[12]_v2|ds?(1|2|11)_v2)$/;
/** The Dv2 family's number is not its count of cores. */
const DV2_CORES: Record<string, number> = { 1: 1, 2: 2, 3: 4, 4: 8, 5: 16, 11: 2, 12: 4, 13: 8, 14: 16 };

const bare = (size: string) => size.toLowerCase().replace(/^standard_/, "");

export function mayFill(size: string, role: Role): boolean {
  const name = bare(size);
  if (!/^standard_/i.test(size) || !OFFERED.some((family) => family.test(name))) return false;
  if (ZOOKEEPER_ONLY.test(name)) return role === "zookeepernode";
  if (name.startsWith("f")) return role === "workernode";
  return name !== "a2m_v2" || role !== "headnode";
}

/** A region's list, in the spelling that Azure has there. */
export const ALL_SIZES = [
  ...[1, 2, 3, 4, 5, 8, 11, 12, 13, 14, 16, 20, 32, 48, 64, 96].flatMap((n) =>
    `e#ads_v5 e#a_v4 d#ads_v5 d#a_v4 e#_v3 e#s_v3 e#i_v3 e#is_v3 a#_v2 a#m_v2 d#_v2 ds#_v2 f#`
      .replaceAll("#", String(n))
      .split(" "),
  ),
]
  .filter((name) => OFFERED.some((family) => family.test(name)))
  .map((name) => `standard_${name}`.toUpperCase());

export function coresOf(size: string): number {
  const number = /\d+/.exec(size)![0];
  return /^ds?\d+_v2$/.test(bare(size)) ? DV2_CORES[number] : Number(number);
}

export function encryptsAtHost(size: string): boolean {
  return /(ads_v5|a_v4|^ds\d+_v2|s_v3)$/.test(bare(size));
}
