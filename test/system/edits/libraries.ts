import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { classFile, jar, wheel, zip } from "../../support/archives";
import { localMaven } from "../../support/maven";
import { smallest } from "../../support/project";
import type { Series } from "./edit";

const SCRIPT = "the staging script";

/** What the heads and workers have, if they all have the same. */
const onNodes = (read: (root: string) => unknown) => (cluster) => {
  const found = cluster.nodes.filter(({ role }) => role !== "zookeepernode").map(({ root }) => read(root));
  return new Set(found.map((each) => JSON.stringify(each))).size === 1 ? found[0] : found;
};
const has = (path: string) => onNodes((root) => existsSync(join(root, path)));
const jars = onNodes((root) => readdirSync(join(root, "usr/libs/sparklibs")).sort());
const noted = onNodes((root) => existsSync(join(root, "note")) && readFileSync(join(root, "note"), "utf8"));

/** The manifest that a new worker would be given. */
const manifestHolds = (text: string) => (cluster, azure) => {
  const { parameters } = cluster.persistedScripts.find(({ name }) => name === "stage-libraries");
  return azure
    .blobs()
    .find(({ name }) => name.startsWith("manifest") && parameters.includes(name))
    .content.includes(text);
};

export const files: Series = {
  title: "files and scripts",
  scripts: "run",
  start(azure) {
    for (const name of ["first", "second"])
      azure.publish(`https://scripts.example/${name}.sh`, `printf ${name} >"$DESTDIR/note"`);
    return {
      args: {
        ...smallest(),
        workers: { vmSize: "Standard_E8ads_v5", count: 1 },
        libraries: { jars: ["old.jar"], python: ["old.py"] },
      },
      files: { "old.jar": jar("acme/Old"), "old.py": "" },
    };
  },
  edits: [
    {
      arguments: ["libraries.jars"],
      effect: "in place",
      through: SCRIPT,
      to: ["new.jar"],
      files: { "new.jar": jar("acme/New") },
      shows: [/\+ new.jar/, /- old.jar/],
      live: jars,
      becomes: ["new.jar"],
    },
    {
      arguments: ["libraries.python"],
      effect: "in place",
      through: SCRIPT,
      to: ["new.py"],
      files: { "new.py": "" },
      shows: [/\+ new.py/, /- old.py/],
      live: (c) => [has("usr/libs/pylibs/old.py")(c), has("usr/libs/pylibs/new.py")(c)],
      becomes: [false, true],
    },
    {
      arguments: ["libraries.accept"],
      after: "libraries.jars",
      effect: "in place",
      through: SCRIPT,
      to: [{ code: "jar-java-version", file: "late.jar" }],
      with: { "libraries.jars": ["late.jar"] },
      files: { "late.jar": zip({ "acme/Late.class": classFile(11) }) },
      shows: [/\+ late.jar/],
      live: jars,
      becomes: ["late.jar"],
    },
    {
      arguments: ["scriptActions"],
      effect: "in place",
      through: "ARM",
      to: [{ name: "note", path: "note.sh", parameters: ["a b"] }],
      files: { "note.sh": 'printf "one:%s" "$1" >"$DESTDIR/note"\r\n' },
      shows: [/\+ note/, "'a b'"],
      live: noted,
      becomes: "one:a b",
    },
    {
      arguments: ["scriptActions[].parameters"],
      after: "scriptActions",
      effect: "in place",
      through: "ARM",
      to: ["$(it's)"],
      shows: ["'a b'", "$(it"],
      live: noted,
      becomes: "one:$(it's)",
    },
    {
      arguments: ["scriptActions[].path"],
      after: "scriptActions[].parameters",
      effect: "in place",
      through: "ARM",
      to: "other.sh",
      files: { "other.sh": 'printf two >"$DESTDIR/note"\n' },
      shows: [/- .*script-note-\w+/s, /\+ .*script-note-\w+/s],
      live: noted,
      becomes: "two",
    },
    {
      arguments: ["scriptActions[].uri"],
      after: "scriptActions[].path",
      effect: "in place",
      through: "ARM",
      to: "https://scripts.example/first.sh",
      with: { "scriptActions[].path": undefined },
      shows: ["https://scripts.example/first.sh"],
      live: noted,
      becomes: "first",
    },
    {
      arguments: ["scriptActions[].name"],
      after: "scriptActions[].uri",
      effect: "in place",
      through: "ARM",
      to: "mark",
      live: (c) => c.persistedScripts.map(({ name }) => name),
      becomes: ["stage-libraries", "mark"],
    },
    {
      arguments: ["scriptActions[].roles"],
      after: "scriptActions[].name",
      effect: "in place",
      through: "ARM",
      to: ["head", "worker", "zookeeper"],
      shows: [/\+ \[2\]: "zookeepernode"/],
      live: (c) => c.nodes.every(({ root }) => existsSync(join(root, "note"))),
      becomes: true,
    },
  ],
};

let maven: Awaited<ReturnType<typeof localMaven>>;

export const packages: Series = {
  title: "packages",
  // No channel or index can be reached. What the script makes of a manifest has tests of its own.
  scripts: "record",
  tools: ["mvn"],
  async start() {
    maven = await localMaven();
    maven.publish("test.acme:connector:1.0", jar("acme/One"));
    maven.publish("test.acme:connector:2.0", jar("acme/Two"), ["test.acme:util:1.0"]);
    maven.publish("test.acme:util:1.0", jar("acme/Util"));
    maven.publish("test.extra:tool:1.0", jar("extra/Tool"), [], maven.otherRepository);
    const libraries = { maven: ["test.acme:connector:1.0"], pip: ["six==1.15.0"], conda: ["zlib=1.2.13"] };
    return { args: { ...smallest(), libraries }, env: maven.env };
  },
  stop: () => maven.remove(),
  edits: [
    {
      arguments: ["libraries.maven"],
      effect: "in place",
      through: SCRIPT,
      to: ["test.acme:connector:2.0"],
      shows: [/- connector-1.0.jar/, /\+ connector-2.0.jar/, /\+ util-1.0.jar/],
      live: manifestHolds("util-1.0.jar"),
      becomes: true,
    },
    {
      arguments: ["libraries.mavenExclusions"],
      after: "libraries.maven",
      effect: "in place",
      through: SCRIPT,
      to: ["test.acme:util"],
      shows: [/- util-1.0.jar/],
      live: manifestHolds("util-1.0.jar"),
      becomes: false,
    },
    {
      arguments: ["libraries.mavenRepositories"],
      after: "libraries.mavenExclusions",
      effect: "in place",
      through: SCRIPT,
      get to() {
        return { extra: `file://${maven.otherRepository}` };
      },
      with: { "libraries.maven": ["test.extra:tool:1.0"] },
      shows: [/\+ tool-1.0.jar/],
      live: manifestHolds("tool-1.0.jar"),
      becomes: true,
    },
    {
      arguments: ["libraries.pip"],
      effect: "in place",
      through: SCRIPT,
      to: ["six==1.16.0", "etl-1.0-py3-none-any.whl"],
      files: { "etl-1.0-py3-none-any.whl": wheel("etl", "1.0", { "etl.py": "" }) },
      shows: ["1.15.0", "1.16.0", /\+ etl-1.0/],
      live: manifestHolds("six==1.16.0"),
      becomes: true,
    },
    {
      arguments: ["libraries.conda"],
      effect: "in place",
      through: SCRIPT,
      to: ["zlib=1.3.1"],
      shows: ["1.2.13", "1.3.1"],
      live: manifestHolds("zlib=1.3.1"),
      becomes: true,
    },
    {
      arguments: ["libraries.condaChannels"],
      effect: "in place",
      through: SCRIPT,
      to: ["conda-forge"],
      shows: [/\+ .*conda-forge/],
      live: manifestHolds("conda-forge"),
      becomes: true,
    },
    {
      arguments: ["libraries.checkImports"],
      effect: "in place",
      through: SCRIPT,
      to: ["six.moves"],
      shows: [/\+ .*six.moves/],
      live: manifestHolds("six.moves"),
      becomes: true,
    },
    {
      arguments: ["libraries.pipIndexUrl"],
      effect: "in place",
      through: SCRIPT,
      to: "https://me:hidden@index.example/simple",
      shows: [/etl-pip-index[^+]*source *: \[secret\]/],
      live: (_, azure) =>
        azure.blobs().some(({ content }) => String(content) === "https://me:hidden@index.example/simple"),
      becomes: true,
    },
  ],
};
