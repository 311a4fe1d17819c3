export const DEFAULTS = {
  gatewayUser: "admin",
  sshUser: "sshuser",
  storageKind: "gen2",
  keyAlgorithm: "RSA-OAEP",
} as const;
