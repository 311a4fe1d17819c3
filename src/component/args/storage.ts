import type { Input } from "@pulumi/pulumi";

/** Data Lake Storage Gen2, or Blob storage. */
export type StorageKind = "gen2" | "blob";

/** The cluster's default file system, and other accounts that it may use. No edit deletes data. */
export interface StorageArgs {
  /**
   * Gen2 is reached with a managed identity. Blob is reached with the account's key, unless `identityResourceId` is
   * set. An edit replaces the cluster.
   * @default "gen2"
   */
  kind?: StorageKind;
  /**
   * Your own account, in the cluster's subscription and region. An edit replaces the cluster.
   * @default a new account with TLS 1.2, HTTPS only and no public blobs
   */
  accountResourceId?: Input<string>;
  /**
   * The container, or Gen2 file system, that is the cluster's root. In your own account it is used as it is, and no
   * other cluster may have it as its root. An edit replaces the cluster.
   * @default a new one
   */
  container?: Input<string>;
  /**
   * Your own user-assigned identity. On your own accounts it must already be Storage Blob Data Owner.
   * An edit replaces the cluster.
   * @default for Gen2, a new identity with that role
   */
  identityResourceId?: Input<string>;
  /**
   * Other accounts that jobs read and write, in any order. An identity that the component made is replaced when the
   * Gen2 accounts change. An edit replaces the cluster.
   * @default none
   */
  additional?: readonly AdditionalStorageArgs[];
  /**
   * Keeps uploaded libraries and scripts in a small account of their own. Use it when the default account has shared
   * keys switched off or a firewall. An edit replaces the cluster.
   * @default false
   */
  separateStaging?: boolean;
  /**
   * Lets `pulumi destroy` delete the account that the component made, with all its data. While this is set, an edit
   * that would give up that account is refused. An edit applies in place.
   * @default false
   */
  deleteOnDestroy?: boolean;
}

/** An account that is attached besides the default one. */
export interface AdditionalStorageArgs {
  /** The account, in the cluster's subscription. An edit replaces the cluster. */
  accountResourceId: Input<string>;
  /**
   * Azure asks for one container, and gives access to the whole account. An edit replaces the cluster.
   * @default "hdinsight", which Azure makes if it is missing
   */
  container?: Input<string>;
  /**
   * Gen2 accounts can only be added to a cluster whose default storage is Gen2. An edit replaces the cluster.
   * @default the default storage's kind
   */
  kind?: StorageKind;
}
