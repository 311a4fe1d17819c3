import { releaseOf } from "../catalog/running-release";
import type { SparkVersion } from "../catalog/versions";
import { canonicalVmSize } from "../catalog/vm-sizes";
import type { Survey } from "../live/existing/survey";

export type Role = NonNullable<
  NonNullable<NonNullable<Survey["cluster"]["properties"]>["computeProfile"]>["roles"]
>[number];

/** What ARM says a cluster is, in this library's spelling. */
export interface ClusterFacts {
  readonly resourceId: string;
  readonly name: string;
  readonly location?: string;
  readonly state?: string;
  /** Such as `spark` or `hadoop`. */
  readonly kind?: string;
  /** Such as `5.1`. */
  readonly clusterVersion?: string;
  /** Absent for a cluster that runs no Spark that this library knows. */
  readonly sparkVersion?: SparkVersion;
  readonly head?: { readonly vmSize: string };
  readonly workers?: { readonly vmSize: string; readonly running: number } & Survey["workers"];
  readonly zookeeper?: { readonly vmSize: string };
}

export function rolesOf({ cluster }: Survey): Role[] {
  return cluster.properties?.computeProfile?.roles ?? [];
}

export function roleOf(survey: Survey, name: string): Role | undefined {
  return rolesOf(survey).find((role) => role.name?.toLowerCase() === name);
}

export function factsOf(survey: Survey, resourceId: string): ClusterFacts {
  const { id, name, location, properties } = survey.cluster;
  const node = (role: string): { vmSize: string } | undefined => {
    const vmSize = roleOf(survey, role)?.hardwareProfile?.vmSize;
    return vmSize ? { vmSize: canonicalVmSize(vmSize) } : undefined;
  };
  const workers = node("workernode");
  return {
    resourceId: id ?? resourceId,
    name: name ?? resourceId.slice(resourceId.lastIndexOf("/") + 1),
    location,
    state: properties?.clusterState,
    ...releaseOf(properties),
    head: node("headnode"),
    workers: workers && { ...workers, running: survey.workerCount, ...survey.workers },
    zookeeper: node("zookeepernode"),
  };
}
