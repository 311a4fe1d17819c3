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
import { DEFAULT_ROLES, STAGING_SCRIPT } from "../scripts";
import type { ClusterSpec } from "../spec";
import type { Place } from "./place";
import type { Scope } from "./scope";
import { type Account, hadoopUri, hostOf } from "./storage";

/** Azure fetches a script again for each worker that it adds, years later. A date from the clock would be a diff on every run. */
const LINK_EXPIRY = "2099-12-31T00:00:00Z";

export interface Script {
  readonly name: string;
  readonly uri: pulumi.Input<string>;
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

/** Uploads libraries and local scripts, and gives the script actions that bring them to the nodes. */
export function declareStaging(scope: Scope, place: Place, spec: ClusterSpec, account: Account): Staging {
  const uploads = new Uploads(scope, place, account);
  const staging = spec.libraries && stageLibraries(uploads, spec.libraries, spec.args.libraries?.pipIndexUrl);
  const own = spec.scripts.map(({ source, ...script }) => ({
    ...script,
    uri: "uri" in source ? source.uri : uploads.addScript(`script-${script.name}`, source.upload),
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
    uri: uploads.addScript(STAGING_SCRIPT, stagingScript()),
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
    private readonly scope: Scope,
    private readonly place: Place,
    private readonly account: Account,
  ) {}

  add(
    label: string,
    blobName: string,
    source: pulumi.Input<pulumi.asset.Asset>,
    opts: pulumi.CustomResourceOptions = {},
  ): void {
    const args = { ...this.address(), containerName: this.container().name, blobName, source };
    // Under `protect`, no library could ever be changed, because that deletes its old blob.
    const draft = this.scope.draft("blob", `${this.scope.name}-${label}`, args, { protect: false, ...opts });
    this.blobs.push(this.scope.declare(Blob, draft));
  }

  addText(label: string, { blobName, sha256, text }: TextBlob): void {
    this.add(versioned(label, sha256), blobName, new pulumi.asset.StringAsset(text));
  }

  /** Azure fetches a script without the cluster's identity, so this gives a link that can read that one blob. */
  addScript(label: string, script: TextBlob): pulumi.Output<string> {
    this.addText(label, script);
    const path = pulumi.interpolate`${this.container().name}/${script.blobName}`;
    const { serviceSasToken } = listStorageAccountServiceSASOutput(
      {
        ...this.address(),
        canonicalizedResource: pulumi.interpolate`/blob/${this.account.name}/${path}`,
        resource: "b",
        permissions: "r",
        protocols: "https",
        sharedAccessExpiryTime: LINK_EXPIRY,
      },
      { parent: this.scope.parent },
    );
    return pulumi.secret(
      pulumi.interpolate`https://${hostOf(this.place, this.account, "blob")}/${path}?${serviceSasToken}`,
    );
  }

  hadoopUri(blobName: string): pulumi.Output<string> {
    return pulumi.interpolate`${hadoopUri(this.place, this.account, this.container().name)}/${blobName}`;
  }

  private container(): BlobContainer {
    if (this.declaredContainer !== undefined) return this.declaredContainer;
    const { scope } = this;
    const args = { ...this.address(), containerName: scope.containerName("staging"), publicAccess: "None" } as const;
    const draft = scope.draft("stagingContainer", `${scope.name}-staging`, args, { protect: false });
    return (this.declaredContainer = scope.declare(BlobContainer, draft));
  }

  private address(): { resourceGroupName: pulumi.Input<string>; accountName: pulumi.Input<string> } {
    return { resourceGroupName: this.account.resourceGroupName, accountName: this.account.name };
  }
}
