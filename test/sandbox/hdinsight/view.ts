import { loadedQueues } from "../ambari/queues";
import { isClient, isStale, restart, start } from "../ambari/components";
import { currentProperties, editByHand, sparkDefaultsFile } from "../ambari/configs";
import { renderTemplate } from "../ambari/jinja";
import type { Json, Strings, World } from "../world";
import { describeCluster } from "./describe";
import { deleteCluster, removeNodes, resize } from "./lifecycle";
import { type Cluster, defaultFileSystemOf, workersOf } from "./model";
import { hadoopStarts, nodeEnvironment, nodeRoot } from "./nodes";

const shortName = (host: string) => host.replace(/-.*/, "");
const sortedSet = (values: string[]) => [...new Set(values)].sort();

/** A test's window on one cluster. Each read is a copy of the live state; the methods are what people do by hand. */
export class ClusterView {
  readonly #world: World;
  readonly #cluster: Cluster;

  constructor(world: World, cluster: Cluster) {
    this.#world = world;
    this.#cluster = cluster;
  }

  get name() {
    return this.#cluster.name;
  }
  get resourceId() {
    return this.#cluster.id;
  }
  /** Differs between a cluster and its replacement. */
  get clusterId() {
    return this.#cluster.clusterId;
  }
  /** The first PUT's body, in wire form. */
  get createRequest(): Json {
    return structuredClone(this.#cluster.request);
  }
  /** The body of a GET. */
  get arm(): Json {
    return describeCluster(this.#world, this.#cluster);
  }
  /** How many PUTs it has had, the create included. */
  get puts() {
    return this.#cluster.puts;
  }
  get state() {
    return this.#cluster.state;
  }
  get workerCount() {
    return workersOf(this.#cluster).length;
  }
  get autoscale(): Json {
    return structuredClone(this.#cluster.autoscale);
  }
  get tags() {
    return { ...this.#cluster.tags };
  }
  get gatewayPassword() {
    return this.#cluster.gateway.password;
  }
  /** Reachable even under private link, like the near end of a tunnel. */
  get gatewayUrl() {
    return `https://127.0.0.1:${this.#world.gatewayPorts.get(this.name.toLowerCase())}`;
  }
  get defaultFileSystem() {
    return defaultFileSystemOf(this.#cluster.request);
  }
  get monitoring() {
    return structuredClone(this.#cluster.monitoring);
  }
  get operations() {
    return structuredClone(this.#cluster.operations);
  }
  get persistedScripts() {
    return structuredClone(this.#cluster.persisted);
  }
  /** Oldest first, with each node's output. */
  get scriptHistory() {
    return structuredClone(this.#cluster.history);
  }
  get hadoopStarts() {
    return hadoopStarts(this.#world, this.#cluster);
  }
  /** `root` is the node's `/`; `env()` is the environment that its scripts get. */
  get nodes() {
    return this.#cluster.nodes.map((node) => ({
      ...structuredClone(node),
      root: nodeRoot(this.#world, this.#cluster, node),
      env: () => nodeEnvironment(this.#world, this.#cluster, node),
    }));
  }
  get configTypes() {
    return Object.keys(this.#cluster.ambari.desired);
  }
  /** What clients keep under `/api/v1/persist`. */
  get persist() {
    return { ...this.#cluster.ambari.persist };
  }
  /** The `capacity-scheduler` that YARN runs with. */
  get yarnQueues(): Strings {
    return { ...loadedQueues(this.#cluster.ambari) };
  }
  /** Lets one application run in each of these leaf queues. */
  setApplications(queues: string[]): void {
    this.#cluster.ambari.applications = queues;
  }
  /** One entry for each restart request. */
  get restarts() {
    const requests = this.#cluster.ambari.requests.filter(({ command }) => command === "RESTART");
    return requests.map(({ id, context, status, tasks }) => ({
      id,
      context,
      status,
      services: sortedSet(tasks.map((task) => task.service!)),
      components: sortedSet(tasks.map((task) => task.component!)),
      hosts: sortedSet(tasks.map((task) => task.host)),
    }));
  }
  /** Each time that a restart stopped a running server. */
  get outages() {
    return this.#cluster.ambari.requests.flatMap(({ id, tasks }) =>
      tasks.flatMap(({ component, host, outage }) =>
        outage ? [{ request: id, component: component!, host: shortName(host), ...outage }] : [],
      ),
    );
  }
  /** The servers that a restart started although somebody had stopped them. */
  get revived() {
    const tasks = this.#cluster.ambari.requests.flatMap((request) => request.tasks);
    return tasks.filter(({ revived }) => revived).map(({ component, host }) => `${component} ${shortName(host)}`);
  }
  /** The truth about each component, without the lag of the API. A host is named as `hn0` or `wn3`. */
  get components() {
    const { components, desired } = this.#cluster.ambari;
    return components.map((each) => ({
      service: each.service,
      name: each.name,
      host: shortName(each.host),
      isClient: isClient(each),
      down: each.down,
      stale: isStale(each, desired),
    }));
  }
  /** The services with a stale client or server. One that is stopped reads the new values when it starts. */
  get staleServices() {
    return sortedSet(this.components.filter(({ stale, down }) => stale && down !== "stopped").map((it) => it.service));
  }
  /** The services whose files on some node are old, so that a new application would get old values. */
  get staleClients() {
    return sortedSet(this.components.filter(({ stale, isClient }) => stale && isClient).map((it) => it.service));
  }

  /** A type's current properties, passwords in clear. */
  config(type: string): Strings {
    return currentProperties(this.#cluster.ambari, type);
  }
  /** Oldest first. A new cluster has two of each type. */
  configVersions(type?: string) {
    return structuredClone(this.#cluster.ambari.configs.filter((config) => !type || config.type === type));
  }
  sparkDefaultsFile(): string {
    return sparkDefaultsFile(this.#cluster.ambari);
  }
  /** The file that Ambari would write from a type's `content`, such as `spark-env.sh`. */
  contentFile(type: string): string {
    return renderTemplate(this.config(type).content);
  }

  /** Saves a new version and restarts nothing. `undefined` takes a key out. */
  editConfig(type: string, changes: Record<string, string | undefined>, note?: string): void {
    editByHand(this.#cluster.ambari, type, changes, note);
  }
  restartStale(): void {
    const { ambari } = this.#cluster;
    const stale = ambari.components.filter((each) => isStale(each, ambari.desired) && !each.maintenance);
    restart(this.#world, ambari, stale, "Restarted by hand");
  }
  /** Overrides keys for some hosts. */
  addConfigGroup(name: string, type: string, properties: Strings): void {
    const { ambari } = this.#cluster;
    const version = ambari.configs.filter((config) => config.type === type).length + 1;
    ambari.configs.push({ type, tag: name, version, properties });
    ambari.groups = [...(ambari.groups ?? []), { name, type, tag: name }];
  }
  /** Presses Stop on a server, on one host or on all. */
  stop(component: string, host?: string): void {
    for (const each of this.#find(component, host)) each.down = "stopped";
  }
  start(component: string, host?: string): void {
    for (const each of this.#find(component, host)) start(this.#cluster.ambari, each);
  }
  setMaintenance(component: string, host: string, on = true): void {
    for (const each of this.#find(component, host)) each.maintenance = on;
  }
  decommission(host: string, on = true): void {
    for (const each of this.#find("NODEMANAGER", host)) each.decommissioned = on;
  }
  /** From now on exactly these hosts send no heartbeat. */
  loseHosts(...hosts: string[]): void {
    const lost = this.#cluster.nodes.filter(({ host }) => hosts.includes(shortName(host)));
    this.#cluster.ambari.lostHosts = lost.map(({ host }) => host);
  }
  /** As autoscale does, which picks the worker itself. */
  removeWorker(host: string): void {
    const nodes = workersOf(this.#cluster).filter((node) => shortName(node.host) === host);
    removeNodes(this.#world, this.#cluster, nodes);
  }
  #find(component: string, host?: string) {
    const { components } = this.#cluster.ambari;
    return components.filter((each) => each.name === component && (!host || shortName(each.host) === host));
  }
  setState(state: string): void {
    this.#cluster.state = state;
  }
  setMonitoring(monitoring: Cluster["monitoring"]): void {
    this.#cluster.monitoring = monitoring;
  }
  resize(count: number): Promise<void> {
    return resize(this.#world, this.#cluster, count);
  }
  /** Azure's own change of the worker count. */
  async autoscaleStep(count: number): Promise<void> {
    if (!this.autoscale) throw new Error(`Autoscale is off on ${this.name}.`);
    await this.resize(count);
  }
  setAutoscale(autoscale: Json): void {
    this.#cluster.autoscale = autoscale;
  }
  removeScript(name: string): void {
    const index = this.#cluster.persisted.findIndex((script) => script.name === name);
    if (index < 0) throw new Error(`No persisted script of ${this.name} is named ${name}.`);
    this.#cluster.persisted.splice(index, 1);
  }
  setTags(tags: Strings): void {
    this.#cluster.tags = { ...tags };
  }
  setGatewayPassword(password: string): void {
    this.#cluster.gateway.password = password;
  }
  delete(): void {
    deleteCluster(this.#world, this.#cluster);
  }
}
