import type { SparkVersion } from "../../catalog/versions";
import { brokenLinks } from "../contents/link-checks";
import { type Coordinate, formatCoordinate } from "./coordinate";
import {
  compareVersions,
  FAMILIES,
  type Family,
  HOLDS_NO_CLASS,
  isMember,
  newestRelease,
  releaseOf,
  shippedMembers,
  shippedVersion,
} from "./families";
import { listDependencies, type MavenQuery, type ResolvedJar, runMaven } from "./mvn";
import { isProvided, platformExclusions, providedExclusions, type ReadJar, versionInSpark } from "./provided";

/** The jars to stage for a query. */
export interface WorkingSet {
  readonly jars: ResolvedJar[];
  /** Each dependency that is not staged, with the version of it that Spark ships. */
  readonly leftOut: Record<string, string>;
}

interface Context {
  readonly root: string;
  readonly sparkVersion: SparkVersion;
  readonly read: ReadJar;
}

/**
 * Resolves a query less what Spark ships. Where that would split a family between two versions, the staged members
 * take Spark's version; if the jars do not link against that, the whole family is staged in the version they ask for.
 * Gives Maven's reason if it fails.
 */
export function resolveWorkingSet(query: MavenQuery, context: Context): WorkingSet | string {
  const { root, sparkVersion } = context;
  const first = fetchLessProvided(query, [], context);
  if (typeof first === "string") return first;

  const broken = brokenLinks(first.flatMap((jar) => context.read(jar) ?? [])).flat();
  const repairs = FAMILIES.flatMap((family) => {
    const isBroken = broken.some(({ target }) => family.upgrade && target.startsWith(family.upgrade.packages));
    return repairOf(family, first, query, isBroken, sparkVersion) ?? [];
  });
  const repaired = repairs.length > 0 ? fetchLessProvided(query, repairs, context) : first;
  // A repository may lack a member in the other version. The split is then reported, and does not stop a deployment.
  const jars = typeof repaired === "string" ? first : repaired;

  const exclusions = [...platformExclusions(sparkVersion), ...query.exclusions];
  const isStaged = ({ group, id }: Coordinate): boolean =>
    jars.some(({ coordinate }) => coordinate.group === group && coordinate.id === id);
  const leftOut = listDependencies({ ...query, exclusions }, root).flatMap((wanted) => {
    const version = isStaged(wanted) ? undefined : versionInSpark(wanted, sparkVersion);
    return version === undefined ? [] : [[formatCoordinate(wanted), version] as const];
  });
  return { jars, leftOut: Object.fromEntries(leftOut.sort()) };
}

/** Brings a family to one version: Spark's for the staged members, or a newer one for all. */
type Repair =
  { readonly pins: Coordinate[] } | { readonly family: Family; readonly bom: string; readonly version: string };

function repairOf(
  family: Family,
  jars: readonly ResolvedJar[],
  query: MavenQuery,
  isBroken: boolean,
  sparkVersion: SparkVersion,
): Repair | undefined {
  const sparks = shippedVersion(family, sparkVersion);
  if (sparks === undefined) return undefined;
  const differs = (each: Coordinate): boolean =>
    isMember(family, each) && releaseOf(each.version) !== releaseOf(sparks);
  const staged = jars.map(({ coordinate }) => coordinate).filter(differs);
  const listed = query.coordinates.filter(differs);
  const version = newestRelease(listed.length > 0 ? listed : staged);
  if (version === undefined) return undefined;
  if (listed.length === 0 && !(isBroken && compareVersions(version, sparks) > 0)) {
    return { pins: staged.map((member) => ({ ...member, version: sparks })) };
  }
  const isLater = compareVersions(version, sparks) > 0 && parseInt(version) === parseInt(sparks);
  return family.upgrade && isLater ? { family, bom: family.upgrade.bom, version } : undefined;
}

function fetchLessProvided(query: MavenQuery, repairs: readonly Repair[], context: Context): ResolvedJar[] | string {
  const { root, sparkVersion, read } = context;
  const upgrades = repairs.filter((repair) => "family" in repair);
  // By group, so that Netty's bindings to OpenSSL follow it.
  const groups = new Set(
    upgrades.flatMap(({ family }) => shippedMembers(family, sparkVersion).map(({ group }) => group)),
  );
  const isListed = ({ group, id }: Coordinate): boolean =>
    query.coordinates.some((each) => each.group === group && each.id === id);
  const result = runMaven(
    {
      ...query,
      exclusions: [
        ...providedExclusions(sparkVersion).filter((each) => !groups.has(each.split(":")[0] ?? "")),
        ...query.exclusions,
      ],
      pins: repairs.flatMap((repair) => ("pins" in repair ? repair.pins : [])),
      boms: upgrades.map(({ bom, version }) => `${bom}:${version}`),
      // Spark's own members must not stay behind.
      managed: upgrades
        .flatMap(({ family }) => shippedMembers(family, sparkVersion))
        .filter((member) => !isListed(member) && !HOLDS_NO_CLASS.test(member.id))
        .map(({ group, id }) => `${group}:${id}`),
    },
    root,
  );
  if (typeof result === "string") return result;
  const named = new Set(query.coordinates.map(formatCoordinate));
  return result.filter((jar) => {
    const { coordinate } = jar;
    return (
      named.has(formatCoordinate(coordinate)) ||
      groups.has(coordinate.group) ||
      !isProvided(coordinate, read(jar), sparkVersion)
    );
  });
}
