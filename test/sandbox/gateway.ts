import { handleAmbari } from "./ambari/api";
import type { Cluster } from "./hdinsight/model";
import { ClusterView } from "./hdinsight/view";
import { ok, type Request, route, type Routes, type Service } from "./http";
import { type Json, refuse, type World } from "./world";

export interface BatchResult {
  state: "success" | "dead";
  log: string[];
}

/** Stands in for Spark: gets the body of a Livy batch and says how it ended. */
export type BatchHandler = (batch: Json, cluster: ClusterView) => BatchResult | Promise<BatchResult>;

type Batch = { id: number; state: string; log: string[] };

const thriftServer = { name: "Thrift JDBC/ODBC Server", queue: "thriftsvr", state: "RUNNING", allocatedMB: 1536 };

/** What else the gateway serves. YARN lists the two Thrift servers that HDInsight keeps running. */
const PAGES: Routes<Cluster> = {
  "GET /jupyter": () => ok("<title>Jupyter</title>"),
  "GET /zeppelin": () => ok("<title>Zeppelin</title>"),
  "GET /yarnui/ws/v1/cluster/apps": ({ ambari: { applications = [] } }) =>
    ok({ apps: { app: [thriftServer, thriftServer, ...applications.map((queue) => ({ queue, state: "RUNNING" }))] } }),
};

/** The clusters' HTTPS front: checks the login, then passes the call to Ambari or Livy. */
export class Gateway {
  onBatch?: BatchHandler;
  private readonly batches = new WeakMap<Cluster, Batch[]>();

  constructor(private readonly world: World) {}

  /** Without a name, the gateway of the cluster that the path names, else of the newest. */
  service(path: string, name = /^\/api\/v1\/clusters\/([^/]+)/.exec(path)?.[1]): Service {
    const isLivy = path.startsWith("/livy/");
    return {
      name: isLivy ? "livy" : "ambari",
      handle: (request) => {
        const cluster = this.admit(request, name);
        if (/^\/(jupyter|zeppelin|yarnui)\b/.test(path)) return route(PAGES, request.method, path, cluster);
        return isLivy
          ? route(this.livyRoutes(cluster), request.method, path.slice("/livy".length), request)
          : handleAmbari(this.world, cluster, request);
      },
      word: ({ status, detail }) => ({ status, body: isLivy ? { msg: detail } : { status, message: detail } }),
    };
  }

  private admit({ method, headers }: Request, name?: string): Cluster {
    const { clusters } = this.world.state;
    const cluster = name ? clusters[name.toLowerCase()] : Object.values(clusters).at(-1);
    if (!cluster?.nodes.length) refuse(502, "BadGateway", "No cluster is behind this gateway.");
    const login = Buffer.from(`${cluster.gateway.username}:${cluster.gateway.password}`).toString("base64");
    if (headers.authorization !== `Basic ${login}`) refuse(401, "Unauthorized", "Invalid user name or password.");
    if (method !== "GET" && !headers["x-requested-by"]) {
      refuse(400, "BadRequest", "CSRF protection is turned on. X-Requested-By HTTP header is required.");
    }
    return cluster;
  }

  private livyRoutes(cluster: Cluster): Routes<Request> {
    const batches = this.batches.get(cluster) ?? [];
    this.batches.set(cluster, batches);
    const find = (id: string) => batches[Number(id)] ?? refuse(404, "NotFound", `Session '${id}' not found.`);
    const describe = (batch: Batch) => ({
      ...batch,
      appId: `application_1_${batch.id + 1}`,
      log: batch.log.slice(-10),
    });
    return {
      "POST /batches": ({ body }) => {
        const handler = this.onBatch ?? refuse(501, "NotImplemented", "No test has called azure.onLivyBatch.");
        if (!body?.file) refuse(400, "BadRequest", "requirement failed: File is required.");
        const batch: Batch = { id: batches.length, state: "starting", log: [] };
        batches.push(batch);
        void Promise.resolve()
          .then(() => handler(body, new ClusterView(this.world, cluster)))
          .catch((error) => ({ state: "dead", log: [String(error)] }))
          .then((result) => Object.assign(batch, result));
        return { status: 201, body: describe(batch) };
      },
      "GET /batches": () => {
        const sessions = Object.values(batches).map(describe);
        return ok({ from: 0, total: sessions.length, sessions });
      },
      "GET /batches/*": (_, id) => ok(describe(find(id))),
      "GET /batches/*/state": (_, id) => ok({ id: Number(id), state: find(id).state }),
      "GET /batches/*/log": ({ query }, id) => {
        const { log } = find(id);
        const range = new URLSearchParams(query);
        const asked = Number(range.get("size") ?? 100);
        const size = asked < 0 ? log.length : asked;
        const from = Number(range.get("from") ?? Math.max(0, log.length - size));
        return ok({ id: Number(id), from, total: log.length, log: log.slice(from, from + size) });
      },
      "DELETE /batches/*": (_, id) => {
        delete batches[find(id).id];
        return ok({ msg: "deleted" });
      },
    };
  }
}
