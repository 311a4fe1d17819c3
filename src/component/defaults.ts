export const DEFAULTS = {
  headSize: "Standard_E4ads_v5",
  zookeeperSize: "Standard_D2ads_v5",
  gatewayUser: "admin",
  sshUser: "sshuser",
  storageKind: "gen2",
  keyAlgorithm: "RSA-OAEP",
} as const;

/** HDInsight takes no other numbers. */
export const NODE_COUNTS = { head: 2, zookeeper: 3 } as const;
