import { isStale, restart } from "../ambari/components";
import { currentProperties, editByHand, sparkDefaultsFile } from "../ambari/configs";
import { renderTemplate } from "../ambari/jinja";
import type { Json, Strings, World } from "../world";
import { describeCluster } from "./describe";
import { deleteCluster, resize } from "./lifecycle";
import { type Cluster, defaultFileSystemOf, workersOf } from "./model";
import { hadoopStarts, nodeEnvironment, nodeRoot } from "./nodes";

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
  /** The truth, without the lag of the API. */
  get staleServices() {
    const { components, desired } = this.#cluster.ambari;
    return sortedSet(components.filter((each) => isStale(each, desired)).map((each) => each.service));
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
    const stale = ambari.components.filter((each) => isStale(each, ambari.desired));
    restart(this.#world, ambari, stale, "Restarted by hand");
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
