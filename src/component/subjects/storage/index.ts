import * as pulumi from "@pulumi/pulumi";
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { CONTAINER_NAME } from "../../../catalog/naming";
import { RESOURCE_TYPES } from "../../../catalog/resource-id";
import type { Checks } from "../../checks";
import type { Subject } from "../../description";
import { lowerCase } from "../../inputs";
import { flag, group, optionalText, text } from "../../schema";
import { DEFAULT_KIND } from "./accounts";
import { attachments, hostOf } from "./children";
import { refuseGen1 } from "./gen1";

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
   * keys switched off, a firewall or a SAS expiration policy. An edit replaces the cluster.
   * @default false
   */
  separateStaging?: boolean;
  /**
   * Makes the component's accounts block signed links that last longer than this many days, as Azure's built-in policy
   * demands for 7. Uploads to Gen2 then need `separateStaging`. An edit changes that child.
   * @default no limit
   */
  sasExpirationDays?: number;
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

const kind = z.optional(z.enum(["gen2", "blob"]));

export const storage: Subject<"storage"> = {
  schema: {
    storage: z.optional(
      group<StorageArgs>({
        kind,
        accountResourceId: optionalText,
        container: optionalText,
        identityResourceId: optionalText,
        additional: z.optional(
          z.array(group<AdditionalStorageArgs>({ accountResourceId: text, container: optionalText, kind })),
        ),
        separateStaging: flag,
        sasExpirationDays: z.optional(z.int().min(1).max(365)),
        deleteOnDestroy: flag,
      }),
    ),
  },

  check: ({ args, checks }) => checkStorage(args.storage ?? {}, checks),

  claims({ storage: { accountResourceId, container } = {} }) {
    if (accountResourceId === undefined || container === undefined) return [];
    const clash = "has the same default container. Give each its own.";
    return [{ code: "shared-container", path: "storage.container", values: [accountResourceId, container], clash }];
  },

  describe({ azure, storage: declared }) {
    const { root, additional, separate, identity } = declared;
    const storageaccounts = attachments(declared).map((attachment) => ({
      name: hostOf(azure, attachment.account),
      resourceId: attachment.account.id,
      isDefault: attachment === root,
      [attachment.account.kind === "gen2" ? "fileSystem" : "container"]: attachment.container,
      ...(attachment.key ? { key: attachment.key } : { msiResourceId: identity?.id }),
      enableSecureChannel: true,
    }));
    const others = additional.map(
      ({ account, container }) => pulumi.interpolate`${account.kind} ${container} of ${lowerCase(account.id)}`,
    );
    return {
      request: { properties: { storageProfile: { storageaccounts } } },
      identities: [identity?.id],
      createOnly: {
        "storage.kind": root.account.kind,
        "storage.accountResourceId": lowerCase(root.account.id),
        "storage.container": root.container,
        "storage.identityResourceId": identity && lowerCase(identity.id),
        "storage.additional": others.length > 0 ? pulumi.all(others).apply((all) => all.toSorted()) : undefined,
        "storage.separateStaging": separate && lowerCase(separate.account.id),
      },
    };
  },
};

/** The rules that need no look at the accounts themselves. */
function checkStorage(storage: StorageArgs, checks: Checks): void {
  const checkAccount = (path: string, id: StorageArgs["accountResourceId"]): void =>
    checks.text(path, id, (value) => {
      if (!refuseGen1(path, value, checks)) checks.resourceId(path, value, RESOURCE_TYPES.storageAccount);
    });
  checkAccount("storage.accountResourceId", storage.accountResourceId);
  checks.name("storage.container", storage.container, CONTAINER_NAME);
  checks.resourceId("storage.identityResourceId", storage.identityResourceId, RESOURCE_TYPES.identity);
  if (storage.deleteOnDestroy && storage.accountResourceId !== undefined) {
    const message = "applies to an account that the component makes. Your own account is never deleted: take it out.";
    checks.refuse("invalid-argument", "storage.deleteOnDestroy", message);
  }

  const additional = storage.additional ?? [];
  additional.forEach((account, index) => {
    const path = `storage.additional[${index}]`;
    checkAccount(`${path}.accountResourceId`, account.accountResourceId);
    checks.name(`${path}.container`, account.container, CONTAINER_NAME);
    if (account.kind === "gen2" && (storage.kind ?? DEFAULT_KIND) === "blob") {
      const message = 'cannot be "gen2" when the default storage is Blob. Make storage.kind "gen2".';
      checks.refuse("storage-kind", `${path}.kind`, message);
    }
    const earlier = additional.slice(0, index);
    const ids = [
      account.accountResourceId,
      storage.accountResourceId,
      ...earlier.map((other) => other.accountResourceId),
    ];
    checks.when(ids, (values) => {
      const [id, ...others] = values.map((value) => String(value).toLowerCase());
      if (!others.some((other) => other === id)) return;
      const message = "is attached already, and with it all of its containers. Take this entry out.";
      checks.refuse("invalid-argument", `${path}.accountResourceId`, message);
    });
  });
}
