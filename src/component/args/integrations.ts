import type { Input } from "@pulumi/pulumi";

/** External databases. Without them, each lives and dies with the cluster. */
export interface MetastoresArgs {
  /** Hive's metastore, which holds Spark's tables. */
  hive?: DatabaseArgs;
  /** Oozie's database. */
  oozie?: DatabaseArgs;
  /** Ambari's database. It must be empty, so each replacement of the cluster needs a new one. */
  ambari?: DatabaseArgs;
}

/** An Azure SQL database with a SQL login. */
export interface DatabaseArgs {
  /** The server's host name, such as `example.database.windows.net`. An edit replaces the cluster. */
  server: Input<string>;
  /** The database's name. An edit replaces the cluster. */
  database: Input<string>;
  /** The login's name. An edit replaces the cluster. */
  username: Input<string>;
  /**
   * The login's password, which is kept secret. Ambari's own must also be changed by hand, and the preview says how.
   * An edit applies in place.
   */
  password: Input<string>;
}

/** Encryption of the nodes' disks and traffic. */
export interface EncryptionArgs {
  /**
   * Encrypts temporary disks and caches on the VM host. Every node size must support it. An edit replaces the cluster.
   * @default false
   */
  atHost?: boolean;
  /**
   * Encrypts traffic between nodes with IPsec. An edit replaces the cluster.
   * @default false
   */
  inTransit?: boolean;
  /** Your own Key Vault key for the disks. */
  key?: EncryptionKeyArgs;
}

/** A key in Key Vault. */
export interface EncryptionKeyArgs {
  /** The vault, such as `https://example.vault.azure.net`. An edit replaces the cluster. */
  vaultUri: Input<string>;
  /** The key's name. An edit applies in place. */
  name: Input<string>;
  /** The key's version. An edit applies in place. */
  version: Input<string>;
  /** A user-assigned identity that may get, wrap and unwrap the key. An edit replaces the cluster. */
  identityResourceId: Input<string>;
  /**
   * The wrapping algorithm. An edit replaces the cluster.
   * @default "RSA-OAEP"
   */
  algorithm?: "RSA-OAEP" | "RSA-OAEP-256" | "RSA1_5";
}

/** Dedicated hardware. */
export interface ComputeIsolationArgs {
  /**
   * The dedicated host's SKU. An edit replaces the cluster.
   * @default chosen by Azure
   */
  hostSku?: Input<string>;
}

/** The Azure Monitor agent. Turning it on gives the cluster a system-assigned identity, which the agent signs in with. */
export interface MonitoringArgs {
  /** The Log Analytics workspace, in the cluster's subscription. An edit applies in place. */
  workspaceResourceId: Input<string>;
  /**
   * The data collection rule that says what the agent gathers. An edit applies in place.
   * @default none: you associate a rule with the cluster yourself
   */
  dataCollectionRuleResourceId?: Input<string>;
}
