import { addRequest } from "../ambari/components";
import { type Json, Refusal, refuse, type World } from "../world";
import { fetchScript } from "./access";
import { type Cluster, type Node, rolesOf, type Script, type ScriptRun, type Task } from "./model";
import { runOnNode } from "./nodes";
import { demand } from "./validate";

const FIRST_ID = 391_145_124_054_000n;
const FIRST_LONG_ID = 635_918_532_516_474_303n;

/** The create request's scripts in order. One name on several roles is one script. */
export function createTimeScripts(request: Json): Script[] {
  const scripts: Script[] = [];
  for (const role of rolesOf(request)) {
    let position = 0;
    for (const { name, uri, parameters = "" } of role.scriptActions ?? []) {
      const known = scripts.find((script) => script.name === name);
      const consistent =
        !known || (known.uri === uri && known.parameters === parameters && !known.roles.includes(role.name));
      demand(consistent, `The script action name '${name}' is used twice.`);
      if (known) known.roles.push(role.name);
      else scripts.splice(position, 0, { name, uri, parameters, roles: [role.name] });
      position = scripts.findIndex((script) => script.name === name) + 1;
    }
  }
  return scripts;
}

/** The resource provider's checks, ahead of any run. */
export function checkScripts(world: World, cluster: Cluster, scripts: Script[], persisted: boolean): void {
  for (const script of scripts) {
    demand(script.name && script.uri && script.roles?.length, "A script action needs a name, a uri and roles.");
    const known = script.roles.every((role) => /^(head|worker|zookeeper|edge)node$/.test(role));
    demand(known, `The roles '${script.roles}' are not valid.`);
    const rivals = [...scripts, ...(persisted ? cluster.persisted : [])].filter(({ name }) => name === script.name);
    demand(rivals.length === 1, `A persisted script action named '${script.name}' already exists.`);
    fetchScript(world, cluster, script.uri);
  }
}

export function persist(world: World, cluster: Cluster, script: Script): void {
  if (script.roles.includes("workernode") || !world.faults.take("persistsWorkersOnly")) cluster.persisted.push(script);
}

/** Runs a script on those of the nodes that have its roles, all at once, and throws if it fails on any. */
export async function runScript(
  world: World,
  cluster: Cluster,
  script: Script,
  nodes: Node[],
  operation: ScriptRun["operation"],
): Promise<void> {
  const startTime = new Date().toISOString();
  const targets = nodes.filter((node) => script.roles.includes(node.role));
  const fault = world.faults.peek("scriptFails");
  const named = fault && script.name.includes(fault.script ?? "");
  const victim = named ? targets.findLast((node) => node.host.startsWith(fault.host ?? "")) : undefined;
  if (victim) world.faults.take("scriptFails");
  const tasks = await Promise.all(
    targets.map((node) => {
      node.ran.push({ name: script.name, uri: script.uri, parameters: script.parameters });
      return runTask(
        world,
        cluster,
        node,
        script,
        node === victim ? (fault?.output ?? "No space left on device") : undefined,
      );
    }),
  );
  const failed = tasks.some((task) => task.exitCode !== 0);
  const request = addRequest(cluster.ambari, "run_customscriptaction", "ACTIONEXECUTE", tasks);
  request.status = failed ? "FAILED" : "COMPLETED";
  const id = String((world.faults.take("longScriptIds") ? FIRST_LONG_ID : FIRST_ID) + BigInt(++world.state.serial));
  const status = failed ? "Failed" : "Succeeded";
  const endTime = new Date().toISOString();
  cluster.history.push({
    ...structuredClone(script),
    id,
    requestId: request.id,
    operation,
    status,
    startTime,
    endTime,
    tasks,
  });
  if (failed) {
    const code = operation === "ClusterCreate" ? "CustomizationFailedErrorCode" : "ScriptExecutionFailed";
    refuse(400, code, `Execution of the following scripts failed: ${script.name}`);
  }
}

export async function runTask(
  world: World,
  cluster: Cluster,
  node: Node,
  script: Script,
  failure?: string,
): Promise<Task> {
  const task = { id: ++world.state.serial, host: node.host, exitCode: 0, stdout: "", stderr: "" };
  if (failure !== undefined) return { ...task, exitCode: 1, stderr: failure };
  try {
    const content = fetchScript(world, cluster, script.uri);
    return cluster.scripts === "record"
      ? task
      : await runOnNode(world, cluster, node, task.id, content, script.parameters);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...task, exitCode: 1, stderr: error.detail };
  }
}
