import { ok, type Reply, type Request, route, type Routes } from "../http";
import { type Json, refuse, sameText, type World } from "../world";
import { type Role, roleOf, rolesOf, versionOf, VERSIONS, workersOf } from "./model";
import { ALL_SIZES, coresOf, mayFill } from "./sizes";
import { demand } from "./validate";

/** How a region differs from one that offers everything and has quota to spare. */
export interface Region {
  coreLimit?: number;
  lacksSizes?: string[];
  lacksVersions?: string[];
}

const NODE_TYPES: Record<Role, string> = {
  headnode: "HeadNodeRole",
  workernode: "WorkerNodeRole",
  zookeepernode: "ZookeeperRole",
};

export const regionKey = (location: string): string => location.replaceAll(" ", "").toLowerCase();

function offerOf(world: World, location: string) {
  const {
    coreLimit = 1_000_000,
    lacksSizes = [],
    lacksVersions = [],
  } = world.state.regions?.[regionKey(location)] ?? {};
  const used = Object.values(world.state.clusters)
    .filter(({ request }) => regionKey(request.location) === regionKey(location))
    .reduce((sum, cluster) => sum + coresFor(cluster.request, workersOf(cluster).length || undefined), 0);
  return {
    coreLimit,
    used,
    sizes: ALL_SIZES.filter((size) => !lacksSizes.some((lacking) => sameText(lacking, size))),
    versions: Object.keys(VERSIONS).filter((version) => !lacksVersions.includes(version)),
  };
}

/** ZooKeeper does not count. */
function coresFor(request: Json, workers = roleOf(request, "workernode").targetInstanceCount): number {
  const cores = (role: Role) => coresOf(roleOf(request, role).hardwareProfile.vmSize);
  return 2 * cores("headnode") + workers * cores("workernode");
}

/** Refuses a create that the region cannot serve. */
export function checkRegion(world: World, request: Json): void {
  const { coreLimit, used, sizes, versions } = offerOf(world, request.location);
  for (const { hardwareProfile } of rolesOf(request))
    demand(sizes.includes(hardwareProfile.vmSize.toUpperCase()), `VM size '${hardwareProfile.vmSize}' is invalid.`);
  demand(versions.includes(versionOf(request)), "The cluster version is not supported in this region.");
  const [required, available] = [coresFor(request), coreLimit - used];
  demand(required <= available, `The subscription lacks cores. Required: ${required}, Available: ${available}.`);
}

export function answerForRegion(
  world: World,
  location: string,
  path: string,
  request: Request,
): Reply | Promise<Reply> {
  if (world.faults.take("regionSilent", request))
    refuse(504, "GatewayTimeout", "The gateway did not receive a response from 'Microsoft.HDInsight' in time.");
  return route(ROUTES, request.method, path, { world, request, ...offerOf(world, location) }, "i");
}

const ROUTES: Routes<{ world: World; request: Request } & ReturnType<typeof offerOf>> = {
  "GET /usages": ({ used, coreLimit }) =>
    ok({
      value: [
        { unit: "Count", currentValue: used, limit: coreLimit, name: { value: "cores", localizedValue: "Cores" } },
      ],
    }),
  "POST /checkNameAvailability": ({ world: { state }, request }) => {
    demand(request.body?.type === "clusters", "The type must be clusters.");
    const name = request.body.name.toLowerCase();
    const isHeld = Boolean(state.heldNames?.[name] && state.heldNames[name]--);
    return ok({ nameAvailable: !isHeld && !state.clusters[name] });
  },
  "GET /capabilities": ({ versions }) => {
    const available = versions.map((friendlyName) => ({
      friendlyName,
      displayName: `Version ${VERSIONS[friendlyName].echoed}`,
      componentVersions: { Spark: `${VERSIONS[friendlyName].spark}.0` },
    }));
    return ok({ versions: { paas: { available: [] }, iaas: { available } } });
  },
  "GET /billingSpecs": ({ sizes }) => {
    const any = {
      filterMode: "Exclude",
      regions: ["*"],
      clusterFlavors: ["*"],
      clusterVersions: ["*"],
      espApplied: null,
    };
    const byRole = Object.entries(NODE_TYPES).map(([role, nodeType]) => ({
      ...any,
      nodeTypes: [nodeType],
      vmSizes: sizes.filter((size) => !mayFill(size, role as Role)),
    }));
    // As in Azure's own list, most filters are about other clusters.
    const others = [
      { clusterFlavors: ["Sandbox"] },
      { clusterVersions: ["3.0"] },
      { espApplied: "true" },
      { regions: ["Nowhere"] },
    ];
    const vmSizeFilters = [
      ...byRole,
      ...others.map((other) => ({ ...any, nodeTypes: ["*"], vmSizes: sizes, ...other })),
    ];
    return ok({ vmSizes: sizes, vmSizeFilters });
  },
};
