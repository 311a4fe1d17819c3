import type { SparkVersion } from "../catalog/versions";
import type { Findings } from "../diagnostics";
import { byText, guardFiles, sha256OfFile } from "./files";
import { blobNameOf, type TextBlob, writeManifest } from "./manifest";
import { parseLibraries } from "./schema";
import { checkRemote, findLocal, isUri, withUniqueNames } from "./sources";

export interface LibrariesContext {
  /** The folder of `Pulumi.yaml`. */
  root: string;
  sparkVersion: SparkVersion;
  /** Whether `PIP_INDEX_BLOB` is written beside the manifest. */
  privateIndex: boolean;
}

/** What to upload for a cluster's libraries, and the settings that point at them. */
export interface Libraries {
  /** `name` is unique, and `file` is absolute. */
  uploads: { name: string; blobName: string; sha256: string; file: string }[];
  manifest: TextBlob;
  /** Each library, by file name, URI or requirement, with its short hash or version. */
  contents: Record<string, string>;
  /** What the nodes read from storage, with the argument that names it. */
  storageUris: { path: string; uri: string }[];
  classPath: string[];
  pythonPath: string[];
  /** The cluster's own Python, when pip or conda is used. */
  interpreter?: string;
}

/** Checks the `libraries` argument and its files. Gives nothing if they are refused or there is nothing to stage. */
export function prepareLibraries(args: unknown, context: LibrariesContext, findings: Findings): Libraries | undefined {
  const problemsBefore = findings.problems.length;
  const libraries = parseLibraries(args, findings);
  const entries = (["jars", "python"] as const).flatMap((kind) =>
    (libraries[kind] ?? []).map((text, index) => ({ kind, text, path: `libraries.${kind}[${index}]` })),
  );
  const all = withUniqueNames(
    [
      ...findLocal(
        entries.filter(({ text }) => !isUri(text)),
        context,
        findings,
      ),
      ...entries.filter(({ text }) => isUri(text)).flatMap((entry) => checkRemote(entry, findings)),
    ],
    findings,
  );
  const remote = all.filter((each) => "uri" in each);
  const files = all
    .filter((each) => "file" in each)
    .sort(byText(({ name }) => name))
    .flatMap((each) => guardFiles(each.path, findings, () => ({ ...each, sha256: sha256OfFile(each.file) })) ?? []);
  if (findings.problems.length > problemsBefore || all.length === 0) return undefined;
  return {
    uploads: files.map((each) => ({
      name: each.name,
      blobName: blobNameOf(each),
      sha256: each.sha256,
      file: each.file,
    })),
    manifest: writeManifest(files, remote, []),
    contents: Object.fromEntries([
      ...files.map(({ name, sha256 }) => [name, sha256.slice(0, 12)] as const),
      ...remote.map(({ uri }) => [uri, "in storage"] as const),
    ]),
    storageUris: remote.map(({ path, uri }) => ({ path, uri })),
    classPath: ["/usr/libs/sparklibs/*"],
    pythonPath: ["/usr/libs/pylibs"],
  };
}
