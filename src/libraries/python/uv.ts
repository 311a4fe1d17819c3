// Asks uv what pip will find on a node.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { normalName } from "./requirement";

/** The nodes have glibc 2.27. uv knows this platform and 2.28, and only this one promises no wheel that they lack. */
const PLATFORM = "x86_64-manylinux_2_17";
const TIMEOUT_MS = 120_000;
const LONGEST_REASON = 600;

export interface UvQuery {
  readonly root: string;
  readonly python: string;
  /** As in a requirements file. */
  readonly lines: readonly string[];
  /** They limit a package only if something needs it. */
  readonly constraints: readonly string[];
  readonly indexUrl?: string;
}

export type UvAnswer =
  | { readonly packages: Record<string, string> }
  /** No set of versions fits. */
  | { readonly conflict: string }
  /** uv could not say. */
  | { readonly failure: string };

/** Takes wheels only: to read a source archive's dependencies, uv would run its code on this machine. */
export function askUv({ root, python, lines, constraints, indexUrl }: UvQuery): UvAnswer {
  return inScratchFile(constraints, (file) => {
    const target = ["--python-version", python, "--python-platform", PLATFORM, "--only-binary", ":all:"];
    const asPip = ["--index-strategy", "unsafe-best-match", "--constraint", file];
    const quiet = ["--no-header", "--no-annotate", "--no-progress", "--color", "never", "--no-python-downloads"];
    const { status, stdout, stderr, error } = spawnSync(
      process.env.HDINSIGHT_SPARK_UV ?? "uv",
      ["pip", "compile", "-", ...target, ...asPip, ...quiet],
      {
        cwd: root,
        input: lines.join("\n"),
        encoding: "utf8",
        timeout: TIMEOUT_MS,
        // In the environment, so that no list of processes shows its login.
        env: { ...process.env, UV_NO_WRAP: "1", ...(indexUrl && { UV_DEFAULT_INDEX: indexUrl }) },
      },
    );
    if (error) {
      const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
      return { failure: isMissing ? "uv is not on PATH. `pip install uv` installs it." : "uv gave no answer in time." };
    }
    if (status === 0) {
      const pins = [...stdout.matchAll(/^([\w.-]+)(?:\[.*\])?==(\d[\w.!+]*)/gm)];
      return { packages: Object.fromEntries(pins.map(([, name = "", version = ""]) => [normalName(name), version])) };
    }
    // uv exits with 1 for a request that it has understood and cannot meet, and with 2 for all else.
    return status === 1 ? { conflict: reasonIn(stderr) } : { failure: reasonIn(stderr) };
  });
}

function inScratchFile<T>(lines: readonly string[], use: (file: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "hdinsight-spark-"));
  try {
    writeFileSync(join(folder, "constraints.txt"), lines.join("\n"));
    return use(join(folder, "constraints.txt"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** On one line, and with each address cut to its host, since a token can be anywhere else in it. */
function reasonIn(stderr: string): string {
  const reason = stderr
    .replace(/^warning: .*$|^.*No solution found.*$|[×╰├│─▶]+/gm, "")
    .replace(/\w+:\/\/(?:[^\s/@]*@)?([^\s/`)]*)[^\s`)]*/g, "$1")
    .replace(/\s+/g, " ")
    .trim();
  return reason.length > LONGEST_REASON ? `${reason.slice(0, LONGEST_REASON)}...` : reason;
}
