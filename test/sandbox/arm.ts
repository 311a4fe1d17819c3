import { setTimeout as sleep } from "node:timers/promises";
import { describeCluster, describeConfigurations, describeRun } from "./hdinsight/describe";
import {
  deleteCluster,
  ending,
  findCluster,
  operate,
  putCluster,
  requireCluster,
  requireIdle,
  resize,
} from "./hdinsight/lifecycle";
import type { Cluster, Operation, Script } from "./hdinsight/model";
import { answerForRegion } from "./hdinsight/region";
import { checkScripts, persist, runScript } from "./hdinsight/scripts";
import { checkAutoscale, checkTags, checkWorkerCount, demand, readGateway } from "./hdinsight/validate";
import { ok, type Reply, type Request, route, type Routes, type Service } from "./http";
import type { Login } from "./login";
import { requireResource } from "./resources";
import { listKeys } from "./storage";
import { type Json, refuse, type World } from "./world";

/**
 * A poll is held this long for its operation to end. Azure sends no Retry-After, and Microsoft's poller ignores one of
 * 0, so an answer of InProgress would cost a client seconds.
 */
const HOLD_POLL_MS = 5000;
const SIGNED_QUERY = "t=638832&c=MIIH%2BzCC&s=Qk9x_-&h=Zm9v";
const CLUSTER_PATH =
  /^(\/subscriptions\/[^/]+\/resourceGroups\/[^/]+\/providers\/Microsoft\.HDInsight\/clusters\/[^/]+)(.*)$/i;

interface Context {
  world: World;
  cluster: Cluster;
  request: Request;
}

export function armService(world: World, login: Login): Service {
  return {
    name: "arm",
    async handle(request) {
      login.authorize(request);
      const hasVersion = new URLSearchParams(request.query).has("api-version");
      demand(hasVersion, "The api-version query parameter is required.", "MissingApiVersionParameter");
      const [, id, rest] = CLUSTER_PATH.exec(request.path) ?? [];
      if (!id) return otherResource(world, request);
      if (!rest && request.method === "PUT") {
        const cluster = await putCluster(world, id, request.body);
        const headers = { "azure-asyncoperation": pollUrl(request, cluster, "azureasyncoperations/create") };
        return { ...ok(describeCluster(world, cluster)), headers };
      }
      if (!rest && request.method === "DELETE" && !findCluster(world, id)) return { status: 204 };
      return route(ROUTES, request.method, rest, { world, cluster: requireCluster(world, id), request }, "i");
    },
    // HDInsight's own refusals are bare; those of ARM in front of it are wrapped.
    word: ({ status, code, detail: message }) => ({
      status,
      body: status === 400 ? { code, message } : { error: { code, message } },
      headers: status === 401 ? { "www-authenticate": 'Bearer error="invalid_token"' } : undefined,
    }),
  };
}

function otherResource(world: World, request: Request): Reply | Promise<Reply> {
  const { method, path } = request;
  const [, region, question] = /\/providers\/Microsoft\.HDInsight\/locations\/([^/]+)(\/.*)$/i.exec(path) ?? [];
  if (region) return answerForRegion(world, decodeURIComponent(region), question, request);
  if (method === "POST" && /\/listKeys$/i.test(path)) {
    return ok(listKeys(world, requireResource(world, path.replace(/\/\w+$/, ""))));
  }
  if (method !== "GET") refuse(405, "MethodNotAllowed", `The sandbox has no route for ${method} ${path}.`);
  const scope = /^(.*\/)providers\/Microsoft\.HDInsight\/clusters$/i.exec(path)?.[1].toLowerCase();
  if (scope) {
    const clusters = Object.values(world.state.clusters).filter(({ id }) => id.toLowerCase().startsWith(scope));
    return ok(
      page(
        world,
        request,
        clusters.map((cluster) => describeCluster(world, cluster)),
      ),
    );
  }
  const { id, name, type, location, tags, sku, kind, ...properties } = requireResource(world, path);
  return ok({ id, name, type, location, tags, sku, kind, properties });
}

function page(world: World, request: Request, items: Json[]): Json {
  const query = new URLSearchParams(request.query);
  const start = Number(query.get("$skipToken"));
  const fault = world.faults.take("pagedLists", request);
  const end = fault ? start + (fault.pageSize ?? 1) : items.length;
  const next = `${request.origin}${request.path}?api-version=${query.get("api-version")}&$skipToken=${end}`;
  return { value: items.slice(start, end), nextLink: end < items.length ? next : undefined };
}

function pollUrl(request: Request, cluster: Cluster, path: string): string {
  const version = new URLSearchParams(request.query).get("api-version");
  return `${request.origin}${cluster.id}/${path}?api-version=${version}&${SIGNED_QUERY}`;
}

/** A write that Azure accepts with 202. `prepare` checks the body and returns the work. */
function asynchronous(prepare: (context: Context, body: Json) => () => unknown) {
  return (context: Context): Reply => {
    const { world, cluster, request } = context;
    requireIdle(world, cluster, request);
    const { id } = operate(world, cluster, request, prepare(context, request.body ?? {}));
    const headers = {
      "azure-asyncoperation": pollUrl(request, cluster, `azureasyncoperations/${id}`),
      location: pollUrl(request, cluster, `operationresults/${id}`),
    };
    return { status: 202, headers };
  };
}

async function poll({ world, cluster, request }: Context, id: string): Promise<Pick<Operation, "status" | "error">> {
  const signed = decodeURIComponent(request.query).includes(decodeURIComponent(SIGNED_QUERY));
  demand(signed || id === "create", "The operation's address must be used as it was given.");
  const operation = cluster.operations.find((each) => each.id === id) ?? refuse(404, "NotFound", "No such operation.");
  if (world.faults.take("operationSlow", request)) return { status: "InProgress" };
  await Promise.race([ending(operation), sleep(HOLD_POLL_MS, undefined, { ref: false })]);
  return { status: operation.status, error: operation.error };
}

/** Execution ids are JSON numbers, even those that no double can hold. */
const withNumericIds = (body: Json) => ok(JSON.stringify(body).replace(/("scriptExecutionId":)"(\d+)"/g, "$1$2"));

function findRun({ history }: Cluster, id: string) {
  return history.find((run) => run.id === id) ?? refuse(404, "NotFound", `No script execution has the id ${id}.`);
}

function gatewaySettings({ gateway }: Cluster): Json {
  return {
    "restAuthCredential.isEnabled": "true",
    "restAuthCredential.username": gateway.username,
    "restAuthCredential.password": gateway.password,
  };
}

const ROUTES: Routes<Context> = {
  "GET /": ({ world, cluster }) => {
    const body = describeCluster(world, cluster);
    cluster.applyingReads = Math.max(0, cluster.applyingReads - 1);
    return ok(body);
  },
  "PATCH /": ({ world, cluster, request }) => {
    requireIdle(world, cluster, request);
    checkTags(request.body?.tags);
    cluster.tags = request.body?.tags ?? cluster.tags;
    const { "api-version": version } = Object.fromEntries(new URLSearchParams(request.query));
    demand(!request.body?.identity || version >= "2023", "This API version cannot change a cluster's identity.");
    cluster.identity = request.body?.identity ?? cluster.identity;
    return ok(describeCluster(world, cluster));
  },
  "DELETE /": ({ world, cluster }) => ok(deleteCluster(world, cluster)),

  "GET /azureasyncoperations/*": async (context, id) => ok(await poll(context, id)),
  "GET /operationresults/*": async (context, id) => {
    const { status, error } = await poll(context, id);
    return error ? { status: 400, body: error } : { status: status === "InProgress" ? 202 : 200 };
  },

  "POST /roles/workernode/resize": asynchronous(({ world, cluster }, { targetInstanceCount }) => {
    checkWorkerCount(targetInstanceCount);
    return () => resize(world, cluster, targetInstanceCount);
  }),
  "POST /roles/workernode/autoscale": asynchronous(({ cluster }, { autoscale }) => {
    checkAutoscale(autoscale);
    return () => (cluster.autoscale = autoscale?.capacity || autoscale?.recurrence ? autoscale : undefined);
  }),

  "POST /rotatediskencryptionkey": asynchronous(({ cluster }, { vaultUri, keyName, keyVersion }) => {
    const vault = cluster.request.properties.diskEncryptionProperties?.vaultUri;
    demand(vault && vault === vaultUri && keyName && keyVersion, "The new key must be in the vault of the old one.");
    return () => (cluster.diskKey = { keyName, keyVersion });
  }),

  "POST /configurations": ({ cluster }) =>
    ok({ configurations: { ...describeConfigurations(cluster), gateway: gatewaySettings(cluster) } }),
  "POST /getGatewaySettings": ({ cluster }) => ok(gatewaySettings(cluster)),
  "POST /updateGatewaySettings": asynchronous(({ cluster }, settings) => {
    const gateway = readGateway(settings);
    demand(gateway.username === cluster.gateway.username, "The gateway user name cannot be changed.");
    return () => (cluster.gateway = gateway);
  }),

  "POST /executeScriptActions": asynchronous(({ world, cluster }, { scriptActions, persistOnSuccess }) => {
    demand(scriptActions?.length && typeof persistOnSuccess === "boolean", "Give scriptActions and persistOnSuccess.");
    const scripts: Script[] = scriptActions.map(({ name, uri, parameters, roles }: Json) => ({
      name,
      uri,
      parameters: parameters ?? "",
      roles,
    }));
    checkScripts(world, cluster, scripts, persistOnSuccess);
    return async () => {
      for (const script of scripts) {
        await runScript(world, cluster, script, cluster.nodes, "PostClusterCreateScriptActionRequest");
        if (persistOnSuccess) persist(world, cluster, script);
      }
    };
  }),
  "GET /scriptActions": ({ world, cluster, request }) =>
    ok(
      page(
        world,
        request,
        cluster.persisted.map((script) => {
          const uri = world.faults.take("respeltLinks") ? script.uri.replaceAll("%3A", ":") : script.uri;
          return { ...script, uri, applicationName: null };
        }),
      ),
    ),
  "DELETE /scriptActions/*": ({ world, cluster, request }, name) => {
    requireIdle(world, cluster, request);
    const index = cluster.persisted.findIndex((script) => script.name === name);
    if (index < 0) refuse(404, "NotFound", `No persisted script action is named '${name}'.`);
    cluster.persisted.splice(index, 1);
    return ok();
  },
  "GET /scriptExecutionHistory": ({ world, cluster, request }) =>
    withNumericIds(page(world, request, cluster.history.map((run) => describeRun(cluster, run, false)).reverse())),
  "GET /scriptExecutionHistory/*": ({ cluster }, id) =>
    withNumericIds(describeRun(cluster, findRun(cluster, id), true)),
  "POST /scriptExecutionHistory/*/promote": ({ world, cluster, request }, id) => {
    requireIdle(world, cluster, request);
    const { name, uri, parameters, roles, status } = findRun(cluster, id);
    demand(status === "Succeeded", "Only a script that succeeded can be promoted.");
    checkScripts(world, cluster, [{ name, uri, parameters, roles }], true);
    cluster.persisted.push({ name, uri, parameters, roles });
    return ok();
  },

  "GET /extensions/azureMonitorAgent": ({ cluster: { monitoring } }) =>
    ok({ clusterMonitoringEnabled: Boolean(monitoring), workspaceId: monitoring?.workspaceId ?? null }),
  "PUT /extensions/azureMonitorAgent": asynchronous(({ cluster }, { workspaceId, primaryKey }) => {
    demand(workspaceId && primaryKey, "The agent needs workspaceId and primaryKey.");
    demand(/SystemAssigned/.test(cluster.identity?.type), "The agent needs a system-assigned identity.");
    return () => (cluster.monitoring = { workspaceId, primaryKey });
  }),
  "DELETE /extensions/azureMonitorAgent": asynchronous(
    ({ cluster }) =>
      () =>
        delete cluster.monitoring,
  ),
};
