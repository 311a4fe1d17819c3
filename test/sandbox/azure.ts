import { setMaxListeners } from "node:events";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Server } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { armService } from "./arm";
import { selfSigned } from "./certificate";
import { Faults } from "./faults";
import { type BatchHandler, Gateway } from "./gateway";
import { describeCluster } from "./hdinsight/describe";
import { created, putCluster, revive } from "./hdinsight/lifecycle";
import { CLUSTER, type Cluster } from "./hdinsight/model";
import { clusterRequest, type RequestOptions } from "./hdinsight/request";
import { type Region, regionKey } from "./hdinsight/region";
import { ClusterView } from "./hdinsight/view";
import { holdClosedPort, listen, serve, type Service } from "./http";
import { Login, metadataService } from "./login";
import {
  BLOB_DATA_OWNER,
  findResource,
  GROUP,
  IDENTITY,
  listResources,
  putResource,
  requireGroup,
  ROLE_ASSIGNMENT,
} from "./resources";
import * as storage from "./storage";
import {
  type Call,
  CLIENT_ID,
  CLIENT_SECRET,
  type Env,
  guidOf,
  type Json,
  type Resource,
  sameText,
  type State,
  SUBSCRIPTION_ID,
  TENANT_ID,
  type World,
} from "./world";

/** What `save()` gives: plain JSON, with no port or path in it. */
export interface SavedAzure extends State {
  blobs: (storage.BlobAddress & { base64: string })[];
}

export interface AzureOptions {
  state?: SavedAzure;
  /** `"record"` checks each script's link and notes its runs, but starts no bash and makes no node folders. */
  scripts?: Cluster["scripts"];
  nodeEnv?: Env;
}

const groupId = (name: string) => `/subscriptions/${SUBSCRIPTION_ID}/resourceGroups/${name}`;

/** Starts a stand-in for Azure on loopback. */
export function startAzure(options: AzureOptions = {}): Promise<Azure> {
  return new Azure(options.scripts ?? "run", { ...options.nodeEnv }).start(options.state);
}

export class Azure {
  readonly subscriptionId = SUBSCRIPTION_ID;
  readonly tenantId = TENANT_ID;
  readonly faults = new Faults();
  readonly calls: Call[] = [];
  /** ARM, the login and the metadata document. */
  url = "";
  /** For the plugin and the stacks. Tests have no need of it. */
  readonly world: World;

  private readonly tls = selfSigned("ec");
  /** The PEM certificate to trust. */
  readonly ca = this.tls.cert;
  private readonly stopping = new AbortController();
  private readonly login: Login;
  private readonly gateway: Gateway;
  private readonly servers: Server[] = [];

  constructor(
    readonly scripts: Cluster["scripts"],
    /** Added to the environment of every script on a node. */
    readonly nodeEnv: Env,
  ) {
    setMaxListeners(0, this.stopping.signal);
    this.world = {
      state: { resources: {}, clusters: {}, storageKeys: {}, published: {}, usedAmbariDatabases: [], serial: 0 },
      root: realpathSync(mkdtempSync(join(tmpdir(), "hdinsight-sandbox-"))),
      faults: this.faults,
      calls: this.calls,
      scripts,
      nodeEnv,
      stopped: this.stopping.signal,
      closedPort: 0,
      gatewayPorts: new Map(),
      openGateway: async (name) => {
        if (this.world.gatewayPorts.has(name.toLowerCase())) return;
        this.world.gatewayPorts.set(name.toLowerCase(), await this.listen((path) => this.gateway.service(path, name)));
      },
    };
    this.login = new Login(this.world);
    this.gateway = new Gateway(this.world);
  }

  async start(saved?: SavedAzure): Promise<this> {
    const { world } = this;
    writeFileSync(this.env.NODE_EXTRA_CA_CERTS, this.ca);
    const closed = await holdClosedPort();
    world.closedPort = closed.port;
    world.stopped.addEventListener("abort", closed.release);
    const arm = armService(world, this.login);
    const port = await this.listen((path) => {
      if (/^\/subscriptions\//i.test(path)) return arm;
      if (path === "/metadata/endpoints") return metadataService;
      return /^\/(api|livy|yarnui)\//.test(path) ? this.gateway.service(path) : this.login;
    });
    this.url = `https://127.0.0.1:${port}`;
    if (saved) {
      const { blobs, ...state } = structuredClone(saved);
      world.state = state;
      for (const blob of blobs) storage.writeBlob(world, blob, Buffer.from(blob.base64, "base64"));
      for (const cluster of Object.values(state.clusters)) await revive(world, cluster);
    }
    return this;
  }

  private listen(serviceAt: (path: string) => Service): Promise<number> {
    // Clients keep idle connections; a server that closed them first would add faults that no test asked for.
    const server = createServer({ ...this.tls, keepAliveTimeout: 0 }, serve(this.world, serviceAt));
    this.servers.push(server);
    return listen(server);
  }

  /** Closes the servers, ends what they started, and removes blobs, nodes and stacks. */
  async stop(): Promise<void> {
    this.stopping.abort();
    const close = (server: Server) => new Promise((done) => server.close(done).closeAllConnections());
    await Promise.all(this.servers.map(close));
    rmSync(this.world.root, { recursive: true, force: true, maxRetries: 3 });
  }

  save(): SavedAzure {
    const blobs = storage
      .listBlobs(this.world)
      .map((blob) => ({ ...blob, base64: storage.readBlob(this.world, blob).toString("base64") }));
    return JSON.parse(JSON.stringify({ ...this.world.state, blobs }));
  }

  /** The variables that lead azure-native's conventions here. */
  get env() {
    return {
      ARM_METADATA_HOSTNAME: this.url.replace("https://", ""),
      ARM_CLIENT_ID: CLIENT_ID,
      ARM_CLIENT_SECRET: CLIENT_SECRET,
      ARM_TENANT_ID: TENANT_ID,
      ARM_SUBSCRIPTION_ID: SUBSCRIPTION_ID,
      ARM_DISABLE_INSTANCE_DISCOVERY: "true",
      NODE_EXTRA_CA_CERTS: join(this.world.root, "ca.pem"),
    };
  }

  /** `env` with another way to sign in than the client secret. */
  envWith(way: Parameters<Login["variables"]>[0]): Env {
    return { ...this.env, ...this.login.variables(way, this.url) };
  }

  /** A way in to any cluster's gateway that is known before the cluster is: a value for `gateway.url`. */
  get gatewayUrl(): string {
    return this.url;
  }

  /** A `TokenCredential` that skips the login. */
  readonly credential = {
    getToken: async () => ({ token: this.login.issue(), expiresOnTimestamp: Date.now() + 3_600_000 }),
  };

  /** Sets a region's quota, or takes sizes and versions off its offer. */
  setRegion(location: string, region: Region): void {
    this.world.state.regions = { ...this.world.state.regions, [regionKey(location)]: region };
  }

  addPrincipal(clientId: string, clientSecret: string): void {
    this.login.secrets.set(clientId, clientSecret);
  }

  addResourceGroup(name: string, location = "eastus", subscriptionId = SUBSCRIPTION_ID): Resource {
    return putResource(this.world, GROUP, `/subscriptions/${subscriptionId}/resourceGroups/${name}`, { location });
  }

  /** Any resource of a group, by its ARM type. It is in the group's location unless the properties give one. */
  addResource(resourceGroup: string, type: string, name: string, properties: Json = {}): Resource {
    const id = `${groupId(resourceGroup)}/providers/${type}/${name}`;
    return putResource(this.world, type, id, { location: requireGroup(this.world, id).location, ...properties });
  }

  /** Further properties are azure-native's: `isHnsEnabled`, `allowSharedKeyAccess`, `networkRuleSet` and so on. */
  addStorageAccount(account: { name: string; resourceGroup: string; containers?: string[]; [more: string]: Json }) {
    const { name, resourceGroup, containers = [], ...properties } = account;
    const defaults = { kind: "StorageV2", sku: { name: "Standard_LRS", tier: "Standard" } };
    const resource = this.addResource(resourceGroup, storage.ACCOUNT, name, { ...defaults, ...properties });
    for (const container of containers) this.addContainer(name, container);
    return { ...resource, key: this.storageKeys(name)[0] } as Resource & { key: string };
  }

  private account(name: string): Resource {
    const account = storage.findAccount(this.world, name);
    if (!account) throw new Error(`The sandbox has no storage account named ${name}.`);
    return account;
  }

  private addContainer(account: string, name: string): void {
    const id = storage.containerId(this.account(account), name);
    if (!findResource(this.world, id)) putResource(this.world, storage.CONTAINER, id, {});
  }

  /** An identity, with Storage Blob Data Owner on each scope of `ownerOf`. */
  addIdentity({ name, resourceGroup, ownerOf = [] }: { name: string; resourceGroup: string; ownerOf?: string[] }) {
    const identity = this.addResource(resourceGroup, IDENTITY, name);
    for (const scope of ownerOf) {
      putResource(this.world, ROLE_ASSIGNMENT, `${scope}/providers/${ROLE_ASSIGNMENT}/${guidOf(identity.id + scope)}`, {
        scope,
        principalId: identity.principalId,
        principalType: "ServicePrincipal",
        roleDefinitionId: `/providers/Microsoft.Authorization/roleDefinitions/${BLOB_DATA_OWNER}`,
      });
    }
    return identity;
  }

  /** By ARM type, such as `Microsoft.Storage/storageAccounts`, or by its last segment. */
  resources(type?: string): Resource[] {
    const clusters = Object.values(this.world.state.clusters).map((cluster) => describeCluster(this.world, cluster));
    const all: Resource[] = [...structuredClone(listResources(this.world)), ...clusters];
    return all.filter((each) => !type || sameText(each.type, type) || sameText(each.type.split("/").at(-1), type));
  }

  storageKeys(account: string): string[] {
    return [...this.world.state.storageKeys[this.account(account).name]];
  }

  /** Replaces both keys, which ends every link that they signed. */
  rotateKeys(account: string): string[] {
    return storage.rotateKeys(this.world, this.account(account).name);
  }

  /** Makes the container if it is missing, and returns the blob's URL. */
  putBlob(account: string, container: string, name: string, content: Uint8Array | string): string {
    this.addContainer(account, container);
    storage.writeBlob(this.world, { account, container, name }, content);
    return storage.blobUrl({ account, container, name });
  }

  deleteBlob(account: string, container: string, name: string): void {
    storage.deleteBlob(this.world, { account, container, name });
  }

  blobs(account?: string, container?: string) {
    return storage
      .listBlobs(this.world)
      .filter((blob) => blob.account === (account ?? blob.account) && blob.container === (container ?? blob.container))
      .map((blob) => ({ ...blob, url: storage.blobUrl(blob), content: storage.readBlob(this.world, blob) }));
  }

  /** A link to one blob with a SAS. */
  signedUrl(
    account: string,
    container: string,
    name: string,
    { permissions = "r", expiry = "9999-01-01T00:00:00Z" } = {},
  ): string {
    const canonicalizedResource = `/blob/${account}/${container}/${name}`;
    const args = { canonicalizedResource, resource: "b", permissions, sharedAccessExpiryTime: expiry };
    return `${storage.blobUrl({ account, container, name })}?${storage.signServiceSas(this.world, this.account(account), args)}`;
  }

  /** Makes a public script known. The stand-in never fetches an address itself. */
  publish(url: string, text: string): string {
    this.world.state.published[url] = text;
    return url;
  }

  onLivyBatch(handler: BatchHandler): void {
    this.gateway.onBatch = handler;
  }

  /** A valid body for `createCluster`. Makes the group if it is missing, and a new Blob account. */
  clusterRequest(resourceGroup: string, options: RequestOptions = {}): Json {
    const { location } =
      findResource(this.world, groupId(resourceGroup)) ?? this.addResourceGroup(resourceGroup, options.location);
    const { name, key } = this.addStorageAccount({ name: `store${++this.world.state.serial}`, resourceGroup });
    const entry = { name: `${name}.blob.${storage.STORAGE_SUFFIX}`, isDefault: true, container: "cluster", key };
    return clusterRequest(entry, { location, ...options });
  }

  /** Creates a cluster without the engine. Rejects where Azure refuses the request or the create fails. */
  async createCluster(
    resourceGroup: string,
    name: string,
    body: Json = this.clusterRequest(resourceGroup),
    { scripts = this.scripts } = {},
  ): Promise<ClusterView> {
    const cluster = await putCluster(
      this.world,
      `${groupId(resourceGroup)}/providers/${CLUSTER}/${name}`,
      body,
      scripts,
    );
    await created(cluster);
    return new ClusterView(this.world, cluster);
  }

  clusters(): ClusterView[] {
    return Object.values(this.world.state.clusters).map((cluster) => new ClusterView(this.world, cluster));
  }

  /** The cluster of this name, or the only one. The view stays with that cluster: ask again after a replacement. */
  cluster(name?: string): ClusterView {
    const all = this.clusters();
    const found = all.filter((cluster) => sameText(cluster.name, name ?? cluster.name));
    if (found.length === 1) return found[0];
    const names = all.map((cluster) => cluster.name).join(", ") || "none";
    throw new Error(`Expected one cluster${name ? ` named ${name}` : ""}. The sandbox has: ${names}.`);
  }
}
