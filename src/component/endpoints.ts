/** The addresses of a cluster. All but `ssh` take the gateway's login. */
export interface Endpoints {
  /** Ambari's pages and REST API. */
  readonly ambari: string;
  /** Livy's REST API, with `/batches` and `/sessions` below it. */
  readonly livy: string;
  /** Jupyter notebooks. */
  readonly jupyter: string;
  /** Zeppelin notebooks. */
  readonly zeppelin: string;
  /** Spark's history server. */
  readonly sparkHistory: string;
  /** YARN's pages. */
  readonly yarn: string;
  /** The host name for SSH. */
  readonly ssh: string;
}

interface Connectivity {
  readonly name?: string;
  readonly location?: string;
  readonly port?: number;
}

/** From the endpoints that Azure lists, which also have the right domain in its other clouds. */
export function endpointsOf(clusterName: string, listed: readonly Connectivity[] = []): Endpoints {
  const https = listed.find(({ name }) => name === "HTTPS");
  const port = https?.port === undefined || https.port === 443 ? "" : `:${https.port}`;
  const gateway = `https://${https?.location ?? `${clusterName}.azurehdinsight.net`}${port}`;
  return {
    ambari: gateway,
    livy: `${gateway}/livy`,
    jupyter: `${gateway}/jupyter`,
    zeppelin: `${gateway}/zeppelin`,
    sparkHistory: `${gateway}/sparkhistory`,
    yarn: `${gateway}/yarnui`,
    ssh: listed.find(({ name }) => name === "SSH")?.location ?? `${clusterName}-ssh.azurehdinsight.net`,
  };
}
