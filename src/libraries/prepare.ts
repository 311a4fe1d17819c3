import { RELEASES, type SparkVersion } from "../catalog/versions";
import { byText } from "../common/lists";
import type { Findings } from "../diagnostics";
import type { LibrariesArgs } from "./args";
import { FileCache } from "./cache";
import { guardFiles, type HashedFile, type LocalFile } from "./files";
import { checkJarName, inspectLibraries } from "./contents";
import { ClassSet } from "./contents/jar";
import { blobNameOf, type TextBlob, writeManifest } from "./manifest";
import { resolveMaven } from "./maven";
import { describeEnvironment, listPackages, pinEnvironment, planEnvironment } from "./python/environment";
import { readAhead } from "./read-ahead";
import { Review } from "./review";
import { parseLibraries } from "./schema";
import { checkRemote, type Entry, findLocal, isUri, type RemoteFile, withUniqueNames } from "./sources";

export interface LibrariesContext {
  /** The folder of `Pulumi.yaml`. */
  root: string;
  sparkVersion: SparkVersion;
  /** Whether `PIP_INDEX_BLOB` is written beside the manifest. */
  privateIndex: boolean;
  /** That index, if it is a plain value. */
  indexUrl?: string;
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
  /** Whether a jar has this class. Absent if some jars are in storage, where they cannot be read from here. */
  hasClass?: (className: string) => boolean;
}

/** A node fetches all uploads with one command, and Linux limits a command's length. */
const MAX_UPLOADS = 5000;

/** Checks the `libraries` argument and its files. Gives nothing if they are refused or there is nothing to stage. */
export function prepareLibraries(args: unknown, context: LibrariesContext, findings: Findings): Libraries | undefined {
  const problemsBefore = findings.problems.length;
  const isRefused = (): boolean => findings.problems.length > problemsBefore;
  const libraries = parseLibraries(args, findings);
  if (!isRefused()) refuseUnusedOptions(libraries, context, findings);
  const review = new Review(findings, libraries.accept);
  const asked = planEnvironment(libraries, context, review);
  const cache = new FileCache(context.root);
  const { local, remote, leftOut } = gather(libraries, asked?.pip.wheels ?? [], { ...context, cache }, review);
  if (local.length > MAX_UPLOADS) {
    const message = `names ${local.length} files, and the limit is ${MAX_UPLOADS}. Narrow the globs, or give a package's folder.`;
    findings.refuse("library-too-large", "libraries", message);
    return undefined;
  }
  const { root, sparkVersion } = context;
  readAhead({ root, sparkVersion, jars: local.filter(({ kind }) => kind === "jars") }, cache);
  const jars = inspectLibraries(
    local,
    { sparkVersion, python: asked?.python ?? RELEASES[sparkVersion].python },
    cache,
    review,
  );
  if (isRefused()) return undefined;

  const files = local.flatMap(
    (each): HashedFile | [] =>
      guardFiles(each.path, findings, () => ({ ...each, sha256: cache.sha256(each.file) })) ?? [],
  );
  const wheels = files.filter(({ kind }) => kind === "wheels");
  const environment =
    asked &&
    guardFiles("libraries.pip", findings, () => pinEnvironment(asked, wheels, { ...context, locks: true }, review));
  if (isRefused()) return undefined;
  review.warnOfUnused();
  if (files.length + remote.length === 0 && !environment) return undefined;
  const classes = new ClassSet(jars.map(({ jar }) => jar));
  return {
    uploads: files.map((each) => ({
      name: each.name,
      blobName: blobNameOf(each),
      sha256: each.sha256,
      file: each.file,
    })),
    manifest: writeManifest(files, remote, environment ? describeEnvironment(environment, wheels) : []),
    contents: Object.fromEntries([
      ...files.map(({ name, sha256 }) => [name, sha256.slice(0, 12)] as const),
      ...remote.map(({ uri }) => [uri, "in storage"] as const),
      ...Object.entries(leftOut).map(([wanted, version]) => [wanted, `left out: Spark ships ${version}`] as const),
      ...(environment ? listPackages(environment) : []),
    ]),
    ...(!remote.some(({ kind }) => kind === "jars") && {
      hasClass: (name: string) => classes.has(name.replaceAll(".", "/")),
    }),
    storageUris: remote.map(({ path, uri }) => ({ path, uri })),
    // The same for any libraries, since a changed setting restarts Spark's services.
    classPath: ["/usr/libs/sparklibs/*"],
    pythonPath: ["/usr/libs/pylibs"],
    ...(environment && { interpreter: "/usr/libs/hdinsight-spark/current/bin/python" }),
  };
}

function gather(
  libraries: LibrariesArgs,
  wheels: readonly Entry[],
  context: LibrariesContext & { cache: FileCache },
  review: Review,
): { local: LocalFile[]; remote: RemoteFile[]; leftOut: Record<string, string> } {
  const { findings } = review;
  const listed = (["jars", "python"] as const).flatMap((kind) => {
    const entries = (libraries[kind] ?? []).map((text, index) => ({ kind, text, path: `libraries.${kind}[${index}]` }));
    return [
      ...findLocal(
        entries.filter(({ text }) => !isUri(text)),
        context,
        findings,
      ),
      ...entries.filter(({ text }) => isUri(text)).flatMap((entry) => checkRemote(entry, findings)),
    ];
  });
  const resolved = guardFiles("libraries.maven", findings, () => resolveMaven(libraries, context, review));
  const all = withUniqueNames(
    [...listed, ...(resolved?.files ?? []), ...findLocal(wheels, context, findings)],
    findings,
  );
  for (const { kind, name, path } of all) {
    if (kind === "jars" && name) checkJarName({ name, path }, review);
  }
  return {
    local: all.filter((each) => "file" in each).sort(byText(({ name }) => name)),
    remote: all.filter((each) => "uri" in each).sort(byText(({ uri }) => uri)),
    leftOut: resolved?.leftOut ?? {},
  };
}

function refuseUnusedOptions(libraries: LibrariesArgs, { privateIndex }: LibrariesContext, findings: Findings): void {
  const isSet = (key: keyof LibrariesArgs): boolean => Object.keys(libraries[key] ?? {}).length > 0;
  const options: [string, boolean, (keyof LibrariesArgs)[]][] = [
    ["pipIndexUrl", privateIndex, ["pip"]],
    ["condaChannels", isSet("condaChannels"), ["conda"]],
    ["checkImports", isSet("checkImports"), ["pip", "conda"]],
    ["mavenExclusions", isSet("mavenExclusions"), ["maven"]],
    ["mavenRepositories", isSet("mavenRepositories"), ["maven"]],
  ];
  for (const [option, isGiven, needs] of options) {
    if (!isGiven || needs.some(isSet)) continue;
    const message = `does nothing without ${needs.map((key) => `libraries.${key}`).join(" or ")}. Add that, or take this out.`;
    findings.refuse("library-option-unused", `libraries.${option}`, message);
  }
}
