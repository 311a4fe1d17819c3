import { describeCluster } from "../hdinsight/describe";
import { created, deleteCluster, findCluster, putCluster, requireCluster } from "../hdinsight/lifecycle";
import { CLUSTER, rolesOf } from "../hdinsight/model";
import { demand } from "../hdinsight/validate";
import { isObject, type Json } from "../world";
import { GROUP_PATH, type Kind, omit, pathKeys, UNKNOWN } from "./kind";

const PATH = `${GROUP_PATH}/providers/${CLUSTER}/{clusterName}`;
const AGENT = "/extensions/azureMonitorAgent";
const RESPONSE_ONLY = [
  "clusterHdpVersion",
  "clusterId",
  "clusterState",
  "connectivityEndpoints",
  "createdDate",
  "errors",
  "provisioningState",
  "quotaInfo",
];

/** A copy in which each role's key `from` is called `to`. The provider drops a key that its schema lacks. */
function renameInRoles(resource: Json, from: string, to: string): Json {
  const copy = structuredClone(resource);
  for (const role of rolesOf(copy)) {
    delete role[to];
    if (role[from]) role[to] = role[from];
    delete role[from];
  }
  return copy;
}

const listed = (value: Json): Json[] => (Array.isArray(value) ? value : []);

export const cluster: Kind = {
  path: PATH,
  naming: "random",
  located: true,
  check: (inputs) =>
    listed(rolesOf(inputs)).flatMap((role, index) => {
      const at = `properties.computeProfile.roles[${index}]`;
      const failures = listed(role.scriptActions).flatMap((script, position) =>
        ["name", "uri", "parameters"]
          .filter((key) => isObject(script) && script[key] === undefined)
          .map((key) => `missing required property '${at}.scriptActions[${position}].${key}'`),
      );
      const count = role.targetInstanceCount ?? UNKNOWN;
      if (count !== UNKNOWN && typeof count !== "number")
        failures.push(`'${at}.targetInstanceCount' should be a number`);
      return failures.map((reason): [string, string] => ["properties", reason]);
    }),
  read({ world }, id) {
    const found = findCluster(world, id);
    return found && renameInRoles(describeCluster(world, found), "autoscale", "autoscaleConfiguration");
  },
  put: ({ world }, id, inputs) =>
    putCluster(world, id, renameInRoles(omit(inputs, pathKeys(PATH)), "autoscaleConfiguration", "autoscale")),
  async settle({ world }, id) {
    await created(requireCluster(world, id));
    if (world.faults.take("pollingFails")) throw new Error("polling the operation: connection reset by peer");
  },
  delete({ world }, id) {
    const found = findCluster(world, id);
    if (found) deleteCluster(world, found);
  },
  writable: ({ location, tags, zones, identity, properties = {} }) => ({
    location,
    tags,
    zones,
    identity,
    properties: omit(properties, RESPONSE_ONLY),
  }),
  preview: (body) => {
    const unknowns = Object.fromEntries(RESPONSE_ONLY.map((key) => [key, UNKNOWN]));
    return isObject(body.properties) ? { ...body, properties: { ...body.properties, ...unknowns } } : body;
  },
};

export const monitorAgent: Kind = {
  path: PATH + AGENT,
  read({ world }, id) {
    // Azure answers for an agent that is off too, so the provider takes it for one that exists and never creates it.
    const found = findCluster(world, id.replace(AGENT, ""));
    return found && { clusterMonitoringEnabled: Boolean(found.monitoring), workspaceId: found.monitoring?.workspaceId };
  },
  put({ world }, id, { workspaceId, primaryKey }) {
    demand(workspaceId && primaryKey, "The agent needs workspaceId and primaryKey.");
    requireCluster(world, id.replace(AGENT, "")).monitoring = { workspaceId, primaryKey };
  },
  delete: ({ world }, id) => void delete findCluster(world, id.replace(AGENT, ""))?.monitoring,
  writable: ({ workspaceId }) => ({ workspaceId }),
  preview: ({ workspaceId }) => ({ workspaceId }),
};
