import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { PIP_INDEX_BLOB, UNSTAGE_PARAMETERS } from "../../src/libraries";
import { wheel, zip } from "../support/archives";
import { writeFiles } from "../support/files";
import { StagingNode, startJob } from "../support/staging-node";
import { hasTools } from "../support/tools";

const OFFLINE = { pip: ["--no-index", "*.whl"] };
const etl = (code: string, metadata = "") => ({
  "acme_etl-1-py3-none-any.whl": wheel("acme_etl", "1", { "etl/__init__.py": code, "tests/__init__.py": "" }, metadata),
});
const run = (node, libraries, code) => String(execFileSync(node.path(libraries.interpreter), ["-c", code])).trim();

/** A source package whose build needs a package from the index. */
const BACKEND = `import shutil
def build_wheel(folder, *args, **kwargs):
    shutil.copy("source-1-py3-none-any.whl", folder)
    return "source-1-py3-none-any.whl"
`;
const PACKAGES = {
  "plain-1-py3-none-any.whl": wheel("plain", "1", { "plain.py": "N = 1" }),
  "backend-1-py3-none-any.whl": wheel("backend", "1", { "backend.py": BACKEND }),
  "tables-1-py3-none-any.whl": wheel("tables", "1", { "tables.py": "" }, "Requires-Dist: numpy\n"),
  "numpy-1-py3-none-any.whl": wheel("numpy", "1", { "numpy.py": "N = 1" }),
  "numpy-2-py3-none-any.whl": wheel("numpy", "2", { "numpy.py": "N = 2" }),
  "source-1.zip": zip({
    "source-1/pyproject.toml": '[build-system]\nrequires = ["backend"]\nbuild-backend = "backend"\n',
    "source-1/source-1-py3-none-any.whl": wheel("source", "1", { "source.py": "N = 2" }),
  }),
};

/** An index, which may want a login. At each request it notes the command lines that mention it. */
async function serveIndex(login?: string) {
  const commands: string[] = [];
  const server = createServer((request, response) => {
    const all = spawnSync("ps", ["-eww", "-o", "args"], { encoding: "utf8" }).stdout.split("\n");
    commands.push(...all.filter((command) => command.includes(host)));
    if (login && request.headers.authorization !== `Basic ${btoa(login)}`) return response.writeHead(401).end();
    const name = request.url.split("/").filter(Boolean).at(-1);
    if (name in PACKAGES) return response.end(PACKAGES[name]);
    const links = Object.keys(PACKAGES).filter((file) => file.startsWith(`${name}-`));
    response.writeHead(200, { "content-type": "text/html" });
    response.end(`<!DOCTYPE html>${links.map((file) => `<a href="/${file}">${file}</a>`).join("")}`);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { host, commands };
}

describe.runIf(hasTools("The node's Python environment", "bash", "flock", "python3", "ps"))(
  "the node's Python environment",
  () => {
    it("is built once, switches with the files, and stays for a running job", async () => {
      const node = new StagingNode().installPython();
      const { libraries } = await node.deploy(OFFLINE, etl("N = 1"));
      const finish = await startJob(node.path(libraries.interpreter), [
        "-c",
        "input('ready'); import etl; print(etl.N)",
      ]);

      await node.deploy(OFFLINE, etl("N = 2"));
      const again = await node.deploy({ ...OFFLINE, python: ["a.py"] }, { ...etl("N = 2"), "a.py": "" });
      expect([await finish(), run(node, libraries, "import etl; print(etl.N)")]).toEqual(["1", "2"]);
      expect(again.log).not.toContain("Installing");
      expect(spawnSync(node.path("/usr/bin/miniforge/envs/py38/bin/python"), ["-c", "import etl"]).status).toBe(1);

      // Until Spark's settings follow, the same path is the built-in Python.
      for (const text of ["1", "2"]) await node.deploy({ python: ["a.py"] }, { "a.py": text });
      expect([run(node, libraries, "print(1)"), node.list("environments")]).toEqual(["1", []]);
    });

    it("is not switched to if pip fails or a package does not import", async () => {
      const node = new StagingNode().installPython();
      const { libraries } = await node.deploy(OFFLINE, etl("N = 1"));
      const failures = [
        [etl("", "Requires-Dist: absent\n"), /No matching distribution found for absent[^]*pip could not install/],
        [etl("raise ImportError('GLIBCXX_3.4.26 not found')"), /GLIBCXX_3.4.26 not found\nCould not import etl/],
      ] as const;
      for (const [files, cause] of failures) {
        const { status, log } = await node.stage(
          node.upload({ ...OFFLINE, python: ["a.py"] }, { ...files, "a.py": "" }),
        );
        expect(log).toMatch(cause);
        expect([status, node.holds(), node.list("environments").length]).toEqual([1, {}, 1]);
        expect(run(node, libraries, "import etl; print(etl.N)")).toBe("1");
      }
    });

    it("holds what a package behind a URL needs to PySpark's limits, beside pins that do not cover it", async () => {
      const node = new StagingNode().installPython();
      const { host } = await serveIndex();
      const pip = [
        `--index-url http://${host}/simple`,
        "plain==1",
        `tables @ http://${host}/tables-1-py3-none-any.whl`,
      ];
      const libraries = node.upload({ pip });
      await node.deployManifest(libraries.manifest.text.replace(/^limit/m, "pin\tplain==1\nlimit"));
      expect(run(node, libraries, "import numpy; print(numpy.N)")).toBe("1");
    });

    it("may hold a package that needs Spark to import, and is Jupyter's until it is removed", async () => {
      const node = new StagingNode().installPython();
      const file = "home/spark/.sparkmagic/config.json";
      const config = (python) => `{\n  "a": "$1 & \\n",\n  "python3_executable_path" : "${python}",\n  "z": 1\n}\n`;
      writeFiles(node.root, { [file]: config("/built/in") });
      const { libraries } = await node.deploy(OFFLINE, etl("import pyspark.sql"));
      await node.stage(libraries);
      expect(readFileSync(node.path(file), "utf8")).toBe(config(libraries.interpreter));
      await node.run(UNSTAGE_PARAMETERS);
      expect(readFileSync(node.path(file), "utf8")).toBe(config("/built/in"));
    });

    it.each([
      ["a token", "HUSH42", ["plain==1", "source==1"]],
      ["a password with a space", 'HUSH 4"2', ["plain==1"]],
    ])("keeps %s out of the log, the command lines and the disk", async (_, password, pip) => {
      const node = new StagingNode().installPython();
      const { host, commands } = await serveIndex(`me:${password}`);
      writeFiles(node.storage, { [PIP_INDEX_BLOB]: `http://me:${encodeURIComponent(password)}@${host}/simple` });
      const libraries = node.upload({ pip }, {}, true);
      const { status, log } = await node.stage(libraries);
      expect(status, log).toBe(0);
      expect(run(node, libraries, "import plain; print(plain.N)")).toBe("1");
      expect(commands.length > 0, "a build step names the index").toBe(pip.length > 1);
      expect([log, ...commands].join("\n")).not.toContain("HUSH");
      expect(spawnSync("grep", ["-rlE", "HUSH.{0,8}2", node.root], { encoding: "utf8" })).toMatchObject({
        status: 1,
        stdout: "",
      });
    });

    // A stand-in for conda: it notes its arguments and makes an environment with venv.
    it("has conda make it, with a cache of its own, and then runs pip in it", async () => {
      const node = new StagingNode().installPython();
      const args = { ...OFFLINE, conda: ["zlib >=1.2,<2"], condaChannels: ["b", "a"], checkImports: ["etl", "zlib"] };
      const libraries = node.upload(args, etl("N = 1"));
      expect((await node.stage(libraries)).log).toContain("there is no conda");

      const conda = '#!/bin/sh\nprintf "%s|" "$CONDA_PKGS_DIRS" "$@" >"$WORLD/conda"\nexec python3 -m venv "$5"\n';
      writeFiles(node.root, { "usr/bin/miniforge/bin/conda": conda });
      chmodSync(node.path("/usr/bin/miniforge/bin/conda"), 0o755);
      expect((await node.stage(libraries)).status).toBe(0);
      const store = node.path("/usr/libs/hdinsight-spark");
      expect(readFileSync(join(node.world, "conda"), "utf8")).toBe(
        `${store}/work/conda|create|--yes|--quiet|--prefix|${store}/environments/${node.list("environments")[0]}|` +
          "--channel|b|--channel|a|pip|python=3.8|zlib >=1.2,<2|",
      );
      expect(run(node, libraries, "import etl; print(etl.N)")).toBe("1");
    });
  },
);
