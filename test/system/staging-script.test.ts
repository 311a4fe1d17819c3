import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UNSTAGE_PARAMETERS } from "../../src/libraries";
import { digest, jar, wheel, zip } from "../support/archives";
import { writeFiles } from "../support/files";
import { folderWith } from "../support/libraries";
import { CONTAINER, StagingNode, startJob } from "../support/staging-node";
import { hasTools } from "../support/tools";

const ALL = { jars: ["*.jar"], python: ["*.py"] };
const release = (n: number) => ({ "same.jar": jar("s/S"), "app.jar": jar(`a/V${n}`), [`only${n}.py`]: `N = ${n}` });
const short = (content) => digest(content).slice(0, 12);

describe.runIf(hasTools("The node's script", "bash", "flock", "python3"))("the node's script", () => {
  it("starts hadoop twice for many files, fetches only what changed, and not at all for no change", async () => {
    const node = new StagingNode();
    const many = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`j${n}.jar`, jar(`p${n}/A`)]));
    const first = await node.deploy({ jars: ["*.jar"] }, many);
    expect([first.calls.length, node.holds()]).toEqual([2, first.libraries.contents]);

    const second = await node.deploy({ jars: ["*.jar", "!j0.jar"] }, { ...many, "new.jar": jar("n/N") });
    expect(node.holds()).toEqual(second.libraries.contents);
    expect(second.calls[1].match(/\w+\.jar/g)).toEqual(["new.jar"]);

    const sets = node.list("sets");
    expect(await node.stage(second.libraries)).toMatchObject({ status: 0, calls: [] });
    expect(node.list("sets")).toEqual(sets);
  });

  it("keeps awkward names as text, readable by every user", async () => {
    const node = new StagingNode();
    const names = ["a b.jar", "-rf.jar", "$(touch x) `touch x`.jar", "'\".jar", " [a]\\*.jar", "данные.py", "%s.py"];
    const files = Object.fromEntries(names.map((name, n) => [name, name.endsWith(".py") ? "" : jar(`p${n}/A`)]));
    const { libraries } = await node.deploy(ALL, files);
    expect(Object.keys(node.holds()).sort()).toEqual(names.sort());
    expect(await node.stage(libraries)).toMatchObject({ status: 0, calls: [] });
    expect(existsSync(join(node.world, "x"))).toBe(false);
    expect(statSync(node.path("/usr/libs/hdinsight-spark/current")).mode & 0o777).toBe(0o755);
  });

  it("mends a staged file that was changed on the node", async () => {
    const node = new StagingNode();
    const { libraries } = await node.deploy(ALL, release(1));
    writeFileSync(node.path("/usr/libs/sparklibs/app.jar"), "oops");
    await node.stage(libraries);
    expect(node.holds()).toEqual(libraries.contents);
  });

  it("reads storage globs, and makes their archives importable", async () => {
    const node = new StagingNode();
    writeFiles(node.storage, {
      "jars/a.jar": jar("a/A"),
      "jars/README": "",
      "py/one.zip": zip({ "one.py": "N = 1" }),
      "py/two-1-py3-none-any.whl": wheel("two", "1", { "two.py": "N = 2" }),
    });
    const args = { jars: [`${CONTAINER}/jars/*`, `${CONTAINER}/jars/a.jar`], python: [`${CONTAINER}/py/*`] };
    const { libraries } = await node.deploy(args);
    expect(Object.keys(node.holds())).toEqual(["a.jar", "one.zip", "two-1-py3-none-any.whl"]);

    const other = folderWith({ "sitecustomize.py": "print('other hook')" });
    const PYTHONPATH = [node.path(libraries.pythonPath[0]), other].join(delimiter);
    const output = execFileSync("python3", ["-c", "import one, two; print(one.N + two.N)"], {
      env: { ...process.env, PYTHONPATH },
    });
    expect(String(output)).toBe("other hook\n3\n");

    writeFiles(node.storage, { "jars/a.jar": jar("a/B") });
    await node.stage(libraries);
    expect(node.holds()["a.jar"]).toBe(short(jar("a/B")));
  });

  it("tries again after a passing fault", async () => {
    const node = new StagingNode();
    node.failCalls("busy", "ok", "garbled");
    const { libraries, calls } = await node.deploy(ALL, release(1));
    expect([calls.length, node.holds()]).toEqual([4, libraries.contents]);
  });

  it.each([
    ["a full disk", (node) => node.failCalls("ok", "full"), {}, "the disk is full"],
    [
      "a wrong checksum",
      (node) => node.failCalls("ok", ...Array(5).fill("garbled")),
      {},
      "wrong checksum for only2.py",
    ],
    ["storage that stays down", (node) => node.failCalls(...Array(5).fill("busy")), {}, "The server is busy"],
    [
      "a changed manifest",
      (node, { manifest }) => writeFiles(node.storage, { [manifest.blobName]: "" }),
      {},
      "wrong checksum",
    ],
    ["a glob that matches nothing", () => {}, { jars: [`${CONTAINER}/no/*.jar`] }, "no/*.jar': No such file"],
    [
      "one name twice",
      (node) => writeFiles(node.storage, { "x/app.jar": "" }),
      { jars: ["*.jar", `${CONTAINER}/x/*`] },
      "Two libraries are named app.jar",
    ],
  ])("leaves the old set in use after %s, and names the cause", async (_, arrange, args, cause) => {
    const node = new StagingNode().skipWaits();
    const old = await node.deploy(ALL, release(1));
    const next = node.upload({ ...ALL, ...args }, release(2));
    arrange(node, next);
    const { status, log } = await node.stage(next);
    expect(log).toContain(cause);
    expect([status, node.holds(), node.list("sets").length]).toEqual([1, old.libraries.contents, 1]);
  });

  it("refuses a manifest from a newer release", async () => {
    const node = new StagingNode();
    const text = "hdinsight-spark-manifest\t2\n";
    writeFiles(node.storage, { m: text });
    const { status, log } = await node.stage({ manifest: { blobName: "m", sha256: digest(text), text } });
    expect([status, log]).toEqual([1, expect.stringContaining("Upgrade pulumi-hdinsight-spark")]);
  });

  it("loses nothing that others put into the folders, before or after", async () => {
    const node = new StagingNode();
    const [jars, python] = [node.path("/usr/libs/sparklibs"), node.path("/usr/libs/pylibs")];
    writeFiles(node.path("/usr/libs"), { "sparklibs/theirs.jar": "1", "sparklibs/app.jar": "2", "real.jar": "3" });
    symlinkSync("../real.jar", join(jars, "linked.jar"));
    await node.deploy(ALL, release(1));
    writeFiles(python, { "later.py": "4", "only2.py": "5" });
    await node.deploy(ALL, release(2));
    const { libraries } = await node.deploy(ALL, release(3));
    const theirs = { "theirs.jar": short("1"), "linked.jar": short("3"), "later.py": short("4") };
    expect(node.holds()).toEqual({ ...libraries.contents, ...theirs });

    expect((await node.run(UNSTAGE_PARAMETERS)).status).toBe(0);
    expect([node.holds(), lstatSync(jars).isDirectory()]).toEqual([theirs, true]);
    const saved = (prefix, file) => {
      const folder = readdirSync(node.path("/usr/libs")).find((name) => name.startsWith(`${prefix}.saved.`));
      return readFileSync(node.path(`/usr/libs/${folder}/${file}`), "utf8");
    };
    expect([saved("sparklibs", "sparklibs/app.jar"), saved("pylibs", "only2.py")]).toEqual(["2", "5"]);
  });

  it("takes everything off the node, also when there is nothing", async () => {
    const node = new StagingNode();
    await node.deploy(ALL, release(1));
    for (let run = 0; run < 2; run++) {
      expect(await node.run(UNSTAGE_PARAMETERS)).toMatchObject({ status: 0, calls: [] });
      expect(readdirSync(node.path("/usr/libs"))).toEqual([]);
    }
  });

  it("lets a running Python job keep its files, and prunes them after it", async () => {
    const node = new StagingNode();
    const deploy = (n) =>
      node.deploy({ python: ["*"] }, { "loose.py": `N = ${n}`, "z.zip": zip({ "zipped.py": `N = ${n}` }) });
    await deploy(1);
    const code = "input('ready'); import loose, zipped; print(loose.N, zipped.N)";
    const finish = await startJob("python3", ["-c", code], { PYTHONPATH: node.path("/usr/libs/pylibs") });
    for (const n of [2, 3, 4]) await deploy(n);
    const during = node.list("sets").length;
    expect([await finish(), during]).toEqual(["1 1", 3]);
    await deploy(4);
    expect(node.list("sets")).toHaveLength(2);
  });

  it.runIf(hasTools("The test of a running JVM", "java"))("lets a running JVM keep its files", async () => {
    const node = new StagingNode();
    const source = `public class Job { public static void main(String[] args) throws Exception {
      ClassLoader.getSystemResource("absent");
      System.out.print("ready"); System.out.flush(); System.in.read();
      System.out.println(new java.util.Scanner(ClassLoader.getSystemResource("n.txt").openStream()).next()); } }`;
    const deploy = (n) => node.deploy({ jars: ["*"] }, { "app.jar": zip({ "n.txt": `${n}` }) });
    const { libraries } = await deploy(1);
    const job = join(folderWith({ "Job.java": source }), "Job.java");
    const finish = await startJob("java", ["-cp", node.path(libraries.classPath[0]), job]);
    for (const n of [2, 3, 4]) await deploy(n);
    expect(await finish()).toBe("1");
  });

  it("holds one whole set wherever it is killed", async () => {
    const node = new StagingNode();
    const sets = [1, 2, 3].map((n) => node.upload(ALL, release(n)));
    // Counts the script's commands, and kills its own process group before the chosen one.
    const hook = `unset BASH_ENV; set -T; steps=0
      trap 'if [[ $BASH_SUBSHELL == 0 ]]; then echo $((++steps)) >"$WORLD/steps"; [[ $steps != "$KILL_AT" ]] || kill -9 -- -$$; fi' DEBUG`;
    const BASH_ENV = join(writeFiles(node.world, { hook }), "hook");
    for (const set of sets) await node.stage(set, { BASH_ENV });
    const steps = Number(readFileSync(join(node.world, "steps"), "utf8"));

    let held = sets[2];
    const outcomes = new Set();
    for (const KILL_AT of fc.sample(fc.noBias(fc.integer({ min: 1, max: steps })), { seed: 6, numRuns: 60 })) {
      const next = sets[(sets.indexOf(held) + 1) % sets.length];
      const { status } = await node.stage(next, { BASH_ENV, KILL_AT });
      const now = node.holds();
      expect([held.contents, next.contents], `killed at command ${KILL_AT}`).toContainEqual(now);
      const switched = now["app.jar"] === next.contents["app.jar"];
      if (status === null) outcomes.add(switched);
      if (switched) held = next;
    }
    expect(outcomes, "kills both before and after the switch").toEqual(new Set([true, false]));
    expect((await node.stage(sets[0])).status).toBe(0);
    expect([node.holds(), node.list("sets").length]).toEqual([sets[0].contents, 2]);
  });

  it("holds one whole set when it runs several times at once", async () => {
    const node = new StagingNode();
    const sets = [1, 1, 2, 3].map((n) => node.upload(ALL, release(n)));
    for (let round = 0; round < 3; round++) {
      const results = await Promise.all(sets.map((set) => node.stage(set)));
      expect(results.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
      expect(sets.map(({ contents }) => contents)).toContainEqual(node.holds());
    }
  });
});
