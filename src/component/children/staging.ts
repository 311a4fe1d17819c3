import { relative, sep } from "node:path";
import { Blob, BlobContainer, listStorageAccountServiceSASOutput } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import {
  type Libraries,
  PIP_INDEX_BLOB,
  stagingParameters,
  stagingScript,
  type TextBlob,
  UNSTAGE_PARAMETERS,
} from "../../libraries";
import type { NodeRole } from "../../live/desired";
import type { ManagedArgs, ResolvedCluster } from "../description";
import { mapInput } from "../inputs";
import { DEFAULT_ROLES, STAGING_SCRIPT } from "../subjects/scripts";
import { type Account, hadoopUri, hostOf } from "../subjects/storage/children";
import type { AzureContext } from "./azure-context";
import type { ChildFactory } from "./factory";

/** Azure fetches a script again for each worker that it adds, years later. A date from the clock would be a diff on every run. */
const LINK_EXPIRY = "2099-12-31T00:00:00Z";

export interface Script {
  readonly name: string;
  readonly uri: pulumi.Input<string>;
  readonly signedUri?: pulumi.Input<string>;
  readonly parameters: pulumi.Input<string>;
  readonly roles: readonly NodeRole[];
  readonly undoParameters?: string;
}

export interface Staging {
  /** In the order in which they run. */
  readonly scripts: readonly Script[];
  readonly container?: BlobContainer;
  readonly blobs: readonly Blob[];
}

/** The attached account that uploads go to. */
export interface StagingTarget {
  readonly account: Account;
  /** The cluster has the account's key, with which Azure reads a script from a plain link. */
  readonly byKey: pulumi.Input<boolean>;
}

export function hasUploads({ libraries, userScripts }: ResolvedCluster<unknown>): boolean {
  return libraries !== undefined || userScripts.some(({ source }) => "upload" in source);
}

/** Uploads libraries and local scripts, and gives the script actions that bring them to the nodes. */
export function declareStaging(
  factory: ChildFactory,
  azure: Pick<AzureContext, "storageSuffix">,
  { args, libraries, userScripts }: ResolvedCluster<ManagedArgs>,
  { account, byKey }: StagingTarget,
): Staging {
  const uploads = new Uploads(factory, azure, account, byKey);
  const staging = libraries && stageLibraries(uploads, libraries, args.libraries?.pipIndexUrl);
  const own = userScripts.map(({ source, ...script }) => ({
    ...script,
    ...("uri" in source ? source : uploads.addScript(`script-${script.name}`, source.upload)),
  }));
  return { scripts: staging ? [staging, ...own] : own, container: uploads.declaredContainer, blobs: uploads.blobs };
}

function stageLibraries(uploads: Uploads, libraries: Libraries, pipIndexUrl: pulumi.Input<string> | undefined): Script {
  for (const { name, blobName, sha256, file } of libraries.uploads) {
    // An asset's path is kept in state, where an absolute one would name this machine.
    const path = relative(process.cwd(), file).replaceAll(sep, "/");
    uploads.add(versioned(name, sha256), blobName, new pulumi.asset.FileAsset(path));
  }
  if (pipIndexUrl !== undefined) {
    const source = pulumi.secret(pulumi.output(pipIndexUrl).apply((url) => new pulumi.asset.StringAsset(url)));
    uploads.add("pip-index", PIP_INDEX_BLOB, source, { additionalSecretOutputs: ["contentMd5"] });
  }
  const { manifest } = libraries;
  uploads.addText("manifest", manifest);
  return {
    name: STAGING_SCRIPT,
    ...uploads.addScript(STAGING_SCRIPT, stagingScript()),
    parameters: uploads.hadoopUri(manifest.blobName).apply((uri) => stagingParameters(uri, manifest.sha256)),
    roles: DEFAULT_ROLES,
    undoParameters: UNSTAGE_PARAMETERS,
  };
}

/**
 * New content is a new child, and not a replacement. So the old blob stays until the update has succeeded, and an
 * edit that failed can be taken back without creating a blob that still exists.
 */
function versioned(name: string, sha256: string): string {
  return `${name}-${sha256.slice(0, 10)}`;
}

/** A private container, declared when the first blob needs it. */
class Uploads {
  declaredContainer?: BlobContainer;
  readonly blobs: Blob[] = [];

  constructor(
    private readonly factory: ChildFactory,
    private readonly azure: Pick<AzureContext, "storageSuffix">,
    private readonly account: Account,
    private readonly byKey: pulumi.Input<boolean>,
  ) {}

  add(
    label: string,
    blobName: string,
    source: pulumi.Input<pulumi.asset.Asset>,
    opts: pulumi.CustomResourceOptions = {},
  ): void {
    const args = { ...this.address(), containerName: this.container().name, blobName, source };
    const spec = this.factory.spec("blob", `${this.factory.name}-${label}`, args, { ...this.disposable(), ...opts });
    this.blobs.push(this.factory.declare(Blob, spec));
  }

  addText(label: string, { blobName, sha256, text }: TextBlob): void {
    this.add(versioned(label, sha256), blobName, new pulumi.asset.StringAsset(text));
  }

  /** Azure fetches a script without the cluster's identity, so without a key it needs a link that can read that one blob. */
  addScript(label: string, script: TextBlob): Pick<Script, "uri" | "signedUri"> {
    this.addText(label, script);
    const path = pulumi.interpolate`${this.container().name}/${script.blobName}`;
    const link = pulumi.interpolate`https://${hostOf(this.azure, this.account, "blob")}/${path}`;
    const { serviceSasToken } = listStorageAccountServiceSASOutput(
      {
        ...this.address(),
        canonicalizedResource: pulumi.interpolate`/blob/${this.account.name}/${path}`,
        resource: "b",
        permissions: "r",
        protocols: "https",
        sharedAccessExpiryTime: LINK_EXPIRY,
      },
      { parent: this.factory.parent },
    );
    const signedUri = pulumi.secret(pulumi.interpolate`${link}?${serviceSasToken}`);
    const uri = mapInput<boolean, string>(this.byKey, (byKey) => (byKey ? link : signedUri));
    return { uri, ...(this.byKey === true && { signedUri }) };
  }

  hadoopUri(blobName: string): pulumi.Output<string> {
    return pulumi.interpolate`${hadoopUri(this.azure, this.account, this.container().name)}/${blobName}`;
  }

  private container(): BlobContainer {
    if (this.declaredContainer !== undefined) return this.declaredContainer;
    const { factory } = this;
    const args = { ...this.address(), containerName: factory.containerName("staging"), publicAccess: "None" } as const;
    const spec = factory.spec("stagingContainer", `${factory.name}-staging`, args, this.disposable());
    return (this.declaredContainer = factory.declare(BlobContainer, spec));
  }

  /**
   * A change of library deletes its old blob, which the component's `protect` or `retainOnDelete` must not stop. But
   * a cluster that outlives the stack still needs today's blobs for each new worker.
   */
  private disposable(): pulumi.CustomResourceOptions {
    const { componentOptions, anchor } = this.factory;
    return { protect: false, ...(componentOptions.retainOnDelete && { retainOnDelete: false, deletedWith: anchor }) };
  }

  private address(): { resourceGroupName: pulumi.Input<string>; accountName: pulumi.Input<string> } {
    return { resourceGroupName: this.account.resourceGroupName, accountName: this.account.name };
  }
}
