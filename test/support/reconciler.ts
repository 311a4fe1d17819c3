import tls from "node:tls";
import { afterAll, afterEach, beforeAll, vi } from "vitest";
import { toArmAutoscale } from "../../src/catalog/autoscale";
import { observe, reconcile } from "../../src/live";
import { type Azure, GATEWAY_PASSWORD, startAzure } from "../sandbox";

export const DEFAULTS = "spark2-defaults";
export const MEMORY = "spark.executor.memory";
export const OPTIONS = "spark.driver.extraJavaOptions";
export const HIVE_PASSWORD = "javax.jdo.option.ConnectionPassword";
export const RECORD = "pulumi-hdinsight-spark";

const IN_CREATE_REQUEST = /extraClassPath$|PYTHONPATH$/;

/** One stand-in for the file's tests, trusted by this process, which has started too early for NODE_EXTRA_CA_CERTS. */
export function useAzure(): () => Azure {
  let azure: Azure;
  beforeAll(async () => {
    azure = await startAzure({ scripts: "record" });
    const create = tls.createSecureContext;
    vi.spyOn(tls, "createSecureContext").mockImplementation((options) => create({ ...options, ca: azure.ca }));
  });
  afterEach(() => azure.faults.clear());
  afterAll(() => azure.stop());
  return () => azure;
}

/** Arguments for `scripts` and `scriptOrder`, from each script's parameters or its own fields. */
export function scripts(azure: Azure, byName: Record<string, string | object>) {
  const entries = Object.entries(byName).map(([name, script]) => [
    name,
    {
      uri: azure.publish(`https://scripts.example/${name}.sh`, "true"),
      roles: ["headnode", "workernode"],
      ...(typeof script === "string" ? { parameters: script } : { parameters: "", ...script }),
    },
  ]);
  return { scripts: Object.fromEntries(entries), scriptOrder: Object.keys(byName) };
}

let serial = 0;

/** Creates a cluster as the component does, and keeps the state that Pulumi would. Nothing is reconciled yet. */
export async function createCluster(azure: Azure, args = {}) {
  const first = {
    stack: "etl/prod",
    workers: { count: 2 },
    tags: {},
    gateway: { username: "admin", password: GATEWAY_PASSWORD },
    scripts: {},
    scriptOrder: [],
    settings: { [DEFAULTS]: { [MEMORY]: "5120m" } },
    additions: {},
    restart: "automatic",
    ...args,
  };
  const added = Object.entries(first.additions[DEFAULTS] ?? {}).filter(([key]) => IN_CREATE_REQUEST.test(key));
  const request = azure.clusterRequest("group", {
    workers: first.workers.count ?? first.workers.autoscale.min ?? 3,
    autoscale: first.workers.autoscale && toArmAutoscale(first.workers.autoscale),
    password: first.gateway.password,
    tags: first.tags,
    scripts: first.scriptOrder.map((name) => ({ name, ...first.scripts[name] })),
    configurations: { ...first.settings, [DEFAULTS]: { ...first.settings[DEFAULTS], ...Object.fromEntries(added) } },
  });
  const cluster = await azure.createCluster("group", `Spark${++serial}`, request);

  const stack = {
    cluster,
    desired: { ...first, resourceId: cluster.resourceId, instance: cluster.clusterId },
    previous: undefined,
    unfinished: false,
    pendingRestarts: [],
    timing: {},
    env: azure.env,
    /** What the last `up` or `refresh` reported and sent. */
    progress: [],
    warnings: [],
    calls: () => azure.calls.slice(start),
    /** The calls that can change something, as `"POST resize"`. */
    writes: () =>
      stack
        .calls()
        .filter(
          ({ service, method, path }) =>
            /arm|ambari/.test(service) && method !== "GET" && !/\/(get\w+|persist)$/.test(path),
        )
        .map(({ method, path }) => `${method} ${path.split("/").at(-1).replace(cluster.name, "cluster")}`),

    async up(edit = {}) {
      stack.desired = { ...stack.desired, ...edit };
      try {
        const outcome = await reconcile(stack.desired, stack.previous, session());
        Object.assign(stack, { ...outcome, previous: stack.desired, unfinished: false });
      } catch (error) {
        Object.assign(stack, { previous: stack.previous ?? stack.desired, unfinished: true });
        throw error;
      }
    },

    /** The error of an `up` that must fail. */
    failure: (edit = {}) =>
      stack.up(edit).then(
        () => Promise.reject(new Error("The update succeeded.")),
        (error) => error,
      ),

    refresh: async () => (stack.previous = await observe(stack.previous, session())),
  };

  let start = 0;
  function session() {
    start = azure.calls.length;
    Object.assign(stack, { progress: [], warnings: [] });
    const { env, timing, unfinished, pendingRestarts, progress, warnings } = stack;
    return {
      settings: {},
      env,
      timing,
      unfinished,
      pendingRestarts,
      progress: (line) => progress.push(line),
      warn: (each) => warnings.push(each),
    };
  }
  return stack;
}

/** A cluster after its first run. */
export async function deploy(azure: Azure, args = {}) {
  const stack = await createCluster(azure, args);
  await stack.up();
  return stack;
}

export const sparkDefaults = (values: object) => ({ [DEFAULTS]: values });
export const persisted = (cluster) => cluster.persistedScripts.map(({ name, parameters }) => `${name}(${parameters})`);
export const runsAfterCreate = (cluster) =>
  cluster.scriptHistory
    .filter(({ operation }) => !/^(ClusterCreate|ScaleUp)$/.test(operation))
    .map(({ name, parameters }) => `${name}(${parameters})`);
export const codes = (warnings) => warnings.map(({ code }) => code);
export const restarted = (cluster) => [...new Set(cluster.restarts.flatMap(({ services }) => services))].sort();
