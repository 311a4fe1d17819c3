import { installComponents } from "../ambari/components";
import { newAmbari } from "../ambari/configs";
import { findResource, lastSegment, putResource, requireGroup } from "../resources";
import { CONTAINER, containerId, findAccount, parseHost } from "../storage";
import { type Call, guidOf, type Json, Refusal, refuse, sameText, type World } from "../world";
import {
  accountsOf,
  type Cluster,
  configurationsOf,
  defaultAccountOf,
  type Node,
  type Operation,
  type Role,
  roleOf,
  workersOf,
} from "./model";
import { imageNode, wipe } from "./nodes";
import { checkRegion } from "./region";
import { checkScripts, createTimeScripts, persist, runScript, runTask } from "./scripts";
import { ambariDatabaseOf, readGateway, ROLE_MISSING, validateCreate } from "./validate";

const endings = new WeakMap<Operation, Promise<void>>();

/** Resolves when an operation has ended, or at once if it hangs. */
export const ending = (operation: Operation): Promise<void> => endings.get(operation) ?? Promise.resolve();

export function findCluster(world: World, id: string): Cluster | undefined {
  const cluster = world.state.clusters[lastSegment(id).toLowerCase()];
  return sameText(cluster?.id, id) ? cluster : undefined;
}

export function requireCluster(world: World, id: string): Cluster {
  requireGroup(world, id);
  return findCluster(world, id) ?? refuse(404, "ResourceNotFound", `The Resource '${id}' was not found.`);
}

function begin(world: World, cluster: Cluster, kind: string, work: () => unknown): Operation {
  const id = kind === "create" ? kind : guidOf(`operation ${++world.state.serial}`);
  const operation: Operation = { id, kind, status: "InProgress" };
  cluster.operations.push(operation);
  const finish = async () => {
    try {
      await work();
      operation.status = "Succeeded";
    } catch (error) {
      const known = error instanceof Refusal;
      operation.status = "Failed";
      operation.error = { code: known ? error.code : "SandboxError", message: known ? error.detail : error.stack };
    }
    const stillborn = kind === "create" && operation.error;
    if (stillborn) cluster.errors.push(stillborn);
    else if (operation.error?.code === "ScriptExecutionFailed") {
      // The operation itself gives no detail. That goes into a list which is never cleared.
      cluster.errors.push(operation.error);
      operation.error = { code: "InternalServerError", message: "ScriptExecutionFailed" };
    }
    cluster.state = stillborn ? "Error" : "Running";
  };
  endings.set(operation, finish());
  return operation;
}

/** Refuses a write while the cluster is broken or at work. */
export function requireIdle(world: World, cluster: Cluster, call: Call): void {
  if (cluster.state === "Error")
    refuse(400, "BadRequest", "The cluster is in the state Error and can only be deleted.");
  if (
    !["Running", "UpdatingError"].includes(cluster.state) ||
    cluster.applyingReads > 0 ||
    world.faults.take("conflict", call)
  ) {
    cluster.applyingReads = Math.max(0, cluster.applyingReads - 1);
    refuse(409, "Conflict", "Another operation is in progress on the cluster. Try again when it has ended.");
  }
}

/** Starts a client's asynchronous operation, with the faults that can befall one. */
export function operate(world: World, cluster: Cluster, call: Call, work: () => unknown): Operation {
  const { faults } = world;
  const hangs = faults.take("operationHangs", call);
  const fails = faults.take("operationFails", call);
  const applying = faults.take("stillApplying", call);
  cluster.state = "HdInsightConfiguration";
  const operation = begin(world, cluster, lastSegment(call.path), async () => {
    if (hangs) await faults.untilCleared("operationHangs");
    if (fails?.detail) cluster.errors.push(fails.detail);
    if (fails) refuse(500, fails.code ?? "InternalServerError", fails.message ?? "The operation failed in Azure.");
    await work();
    if (applying) cluster.applyingReads = applying.reads ?? 2;
  });
  if (hangs) endings.delete(operation);
  return operation;
}

/** A PUT. The first creates the cluster; a later one is accepted, counted and ignored. */
export async function putCluster(world: World, id: string, body: Json, scripts = world.scripts): Promise<Cluster> {
  requireGroup(world, id);
  const name = lastSegment(id);
  await world.openGateway(name);
  const existing = world.state.clusters[name.toLowerCase()];
  if (existing && !sameText(existing.id, id)) refuse(409, "Conflict", `The cluster name '${name}' is not available.`);
  if (existing) {
    existing.puts++;
    return existing;
  }
  if (world.state.heldNames?.[name.toLowerCase()]) refuse(409, "Conflict", `The cluster name '${name}' is in use.`);
  const request = structuredClone(body);
  validateCreate(world, name, request);
  checkRegion(world, request);
  const roleFault = accountsOf(request).some((entry) => entry.msiResourceId) && world.faults.take("roleNotEffective");
  if (roleFault && roleFault.when === "request") refuse(400, ROLE_MISSING.code, ROLE_MISSING.message);
  const shipped = world.faults.take("shipsClassPath") && { "spark.driver.extraClassPath": "/usr/lib/hdinsight/*" };
  const spark3 = world.faults.take("spark3Types");
  const { ambari, unknownTypes } = newAmbari(request, spark3 ? "3" : "2", shipped);
  const cluster: Cluster = {
    id,
    name,
    clusterId: guidOf(`${id} ${++world.state.serial}`).replaceAll("-", ""),
    createdDate: new Date().toISOString(),
    request,
    puts: 1,
    scripts,
    state: "Accepted",
    applyingReads: 0,
    errors: [],
    tags: { ...request.tags },
    identity: request.identity,
    autoscale: roleOf(request, "workernode").autoscale,
    gateway: readGateway(configurationsOf(request).gateway),
    nodes: [],
    nextWorker: 0,
    persisted: [],
    history: [],
    operations: [],
    ambari,
  };
  checkScripts(world, cluster, createTimeScripts(request), true);
  world.state.clusters[name.toLowerCase()] = cluster;
  begin(world, cluster, "create", () => {
    if (roleFault) refuse(400, ROLE_MISSING.code, ROLE_MISSING.message);
    const fails = world.faults.take("createFails");
    if (fails)
      refuse(500, fails.code ?? "AmbariClusterCreationFailedErrorCode", fails.message ?? "Internal server error.");
    if (unknownTypes.length > 0 && (!spark3 || spark3.unknownTypes === "fail")) {
      refuse(500, "AmbariClusterCreationFailedErrorCode", `The stack does not define the types: ${unknownTypes}.`);
    }
    return provision(world, cluster);
  });
  return cluster;
}

/** Waits for the create to end, and throws if it failed. */
export async function created(cluster: Cluster): Promise<void> {
  const [create] = cluster.operations;
  await ending(create);
  if (create.error) refuse(200, create.error.code, create.error.message);
}

async function provision(world: World, cluster: Cluster): Promise<void> {
  const { request } = cluster;
  const main = defaultAccountOf(request);
  const home = containerId(findAccount(world, parseHost(main.name)!.account)!, main.fileSystem ?? main.container);
  if (!findResource(world, home)) putResource(world, CONTAINER, home, {});
  const database = ambariDatabaseOf(request);
  if (database) world.state.usedAmbariDatabases.push(database);
  for (const index of [0, 1]) addNode(world, cluster, "headnode", `hn${index}`);
  for (const index of [0, 1, 2]) addNode(world, cluster, "zookeepernode", `zk${index}`);
  addWorkers(world, cluster, roleOf(request, "workernode").targetInstanceCount);
  for (const script of createTimeScripts(request)) {
    await runScript(world, cluster, script, cluster.nodes, "ClusterCreate");
    persist(world, cluster, script);
  }
}

function addNode(world: World, cluster: Cluster, role: Role, prefix: string): Node {
  const host = `${prefix}-${cluster.name.slice(0, 6).toLowerCase()}.${cluster.clusterId.slice(0, 26)}.bx.internal.cloudapp.net`;
  const node = { host, role, ran: [] };
  cluster.nodes.push(node);
  imageNode(world, cluster, node);
  installComponents(cluster.ambari, node);
  return node;
}

function addWorkers(world: World, cluster: Cluster, count: number): Node[] {
  return Array.from({ length: count }, () => addNode(world, cluster, "workernode", `wn${cluster.nextWorker++}`));
}

export function removeNodes(world: World, cluster: Cluster, nodes: Node[]): void {
  for (const node of nodes) wipe(world, cluster, node);
  cluster.nodes = cluster.nodes.filter((node) => !nodes.includes(node));
  cluster.ambari.components = cluster.ambari.components.filter(({ host }) => !nodes.some((node) => node.host === host));
}

/** New workers run the persisted scripts, and are taken away again if one fails. */
export async function resize(world: World, cluster: Cluster, count: number): Promise<void> {
  const workers = workersOf(cluster);
  if (count <= workers.length) return removeNodes(world, cluster, workers.slice(count));
  const added = addWorkers(world, cluster, count - workers.length);
  try {
    for (const script of cluster.persisted.filter(({ roles }) => roles.includes("workernode"))) {
      await runScript(world, cluster, script, added, "ScaleUp");
    }
  } catch (error) {
    removeNodes(world, cluster, added);
    throw error;
  }
}

export function deleteCluster(world: World, cluster: Cluster): void {
  const name = cluster.name.toLowerCase();
  delete world.state.clusters[name];
  const held = world.faults.take("nameHeld");
  if (held) world.state.heldNames = { ...world.state.heldNames, [name]: held.checks ?? 2 };
  wipe(world, cluster);
}

/** Gives a cluster from saved state its gateway and its nodes' files, by running the persisted scripts again. */
export async function revive(world: World, cluster: Cluster): Promise<void> {
  await world.openGateway(cluster.name);
  const rebuild = async (node: Node) => {
    imageNode(world, cluster, node);
    for (const script of cluster.persisted.filter(({ roles }) => roles.includes(node.role))) {
      const { exitCode, stderr } = await runTask(world, cluster, node, script);
      if (exitCode !== 0) throw new Error(`The saved script ${script.name} fails on ${node.host}: ${stderr}`);
    }
  };
  await Promise.all(cluster.nodes.map(rebuild));
}
