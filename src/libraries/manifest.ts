import { readFileSync } from "node:fs";
import { join } from "node:path";
import { byText } from "../common/lists";
import { type HashedFile, sha256 } from "./files";
import type { RemoteFile } from "./sources";

/** Raise this with `FORMAT` in the script, when an older script would misread a manifest. */
const FORMAT = 1;

/** A blob that is made from text. */
export interface TextBlob {
  blobName: string;
  sha256: string;
  text: string;
}

/** A line of the manifest: its type, then its fields. */
export type Line = readonly [type: string, ...fields: string[]];

/** The private blob, beside the manifest, that holds the URL of the private pip index. */
export const PIP_INDEX_BLOB = "pip-index-url";

/** The script's parameters that take every library off a node. */
export const UNSTAGE_PARAMETERS = "unstage";

/** The script's parameters that bring a node to a manifest. Azure hands them to a shell. */
export function stagingParameters(manifestUri: string, manifestSha256: string): string {
  const unsafe = [manifestUri, manifestSha256].find((token) => !/^\w[\w@:/.-]*$/.test(token));
  if (unsafe !== undefined) throw new Error(`${JSON.stringify(unsafe)} cannot be a script action's parameter.`);
  return `stage ${manifestUri} ${manifestSha256}`;
}

/** The script that every head and worker runs. It holds nothing of the user's. */
export function stagingScript(): TextBlob {
  return textBlob("stage-libraries", "sh", readFileSync(join(__dirname, "stage-libraries.sh"), "utf8"));
}

/** Depends on the name as well as the bytes, since two uploads cannot share a blob. */
export function blobNameOf(library: HashedFile): string {
  const readable = library.name.replace(/[^\w.-]+/g, "_").slice(-80);
  return `${sha256(`${library.sha256} ${library.name}`).slice(0, 32)}-${readable}`;
}

export function writeManifest(files: HashedFile[], remote: RemoteFile[], environment: readonly Line[]): TextBlob {
  const libraries = [
    ...files.map((file): Line => ["file", file.kind, file.sha256, blobNameOf(file), file.name]),
    ...remote.map(({ kind, uri }): Line => ["remote", kind, uri]),
  ].sort(byText((line) => line.join("\t")));
  const lines = [["hdinsight-spark-manifest", String(FORMAT)], ...libraries, ...environment];
  return textBlob("manifest", "tsv", lines.map((line) => `${line.join("\t")}\n`).join(""));
}

/** Names a text by its content. */
export function textBlob(stem: string, extension: string, text: string): TextBlob {
  const hash = sha256(text);
  return { blobName: `${stem}-${hash.slice(0, 32)}.${extension}`, sha256: hash, text };
}
