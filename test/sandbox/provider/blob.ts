import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { findResource, requireResource } from "../resources";
import {
  ACCOUNT,
  type BlobAddress,
  blobUrl,
  deleteBlob,
  findContainer,
  hasBlob,
  requireOpenNetwork,
  requireSharedKeys,
  writeBlob,
} from "../storage";
import { type Json, refuse } from "../world";
import { GROUP_PATH, type Kind, omit, type Session } from "./kind";

/** The provider reaches a blob with the account's key, from the machine that runs Pulumi. No account, no blob. */
function open({ world }: Session, id: string): BlobAddress | undefined {
  const [, accountId, container, name] = /^(.+?)\/blobServices\/default\/containers\/([^/]+)\/blobs\/(.+)$/s.exec(id)!;
  const account = findResource(world, accountId);
  if (!account) return undefined;
  requireOpenNetwork(account);
  requireSharedKeys(account);
  return { account: account.name, container, name };
}

function contentOf({ cwd }: Session, source: Json = { text: "" }): Buffer | string {
  if (source.uri || source.assets)
    throw new Error("The sandbox uploads text and files, not remote assets or archives.");
  return source.path ? readFileSync(resolve(cwd, source.path)) : (source.text ?? "");
}

export const blob: Kind = {
  path: `${GROUP_PATH}/providers/${ACCOUNT}/{accountName}/blobServices/default/containers/{containerName}/blobs/{blobName}`,
  naming: "copy",
  custom: true,
  replaces: ["source", "contentMd5", "type"],
  read(session, id, { contentMd5, contentType = "application/octet-stream", metadata = {}, accessTier = "Hot" } = {}) {
    const address = open(session, id);
    if (!address || !hasBlob(session.world, address)) return undefined;
    return { name: address.name, url: blobUrl(address), type: "Block", contentMd5, contentType, metadata, accessTier };
  },
  put(session, id, inputs) {
    const account = requireResource(session.world, id.split("/blobServices/")[0]);
    const address = open(session, id)!;
    if (!findContainer(session.world, account, address.container)) {
      refuse(404, "ContainerNotFound", "The specified container does not exist.");
    }
    // An update changes only headers: a new source replaces the blob.
    if (!hasBlob(session.world, address)) writeBlob(session.world, address, contentOf(session, inputs.source));
  },
  delete(session, id) {
    // The provider lists the account's keys first, and passes that error on.
    requireResource(session.world, id.split("/blobServices/")[0]);
    deleteBlob(session.world, open(session, id)!);
  },
  writable: (outputs) => omit(outputs, ["name", "url"]),
  preview: (body) => omit(body, ["source"]),
};
