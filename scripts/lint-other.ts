// Runs ruff and mypy on the Python files, and gofmt on the Go files. `test/full/languages.test.ts` holds the examples to
// their generated SDKs too, with mypy --strict and go vet.
import { execFileSync, spawnSync } from "node:child_process";
import { pythonPackages } from "../test/support/languages/python";

const filesOf = (pattern: string): string[] =>
  execFileSync("git", ["ls-files", "-z", pattern], { encoding: "utf8" }).split("\0").filter(Boolean);

async function main(): Promise<void> {
  const packages = await pythonPackages();
  const env = { ...process.env, PYTHONPATH: packages };
  const python = filesOf("*.py");
  const commands = [
    [`${packages}/bin/ruff`, "check", "--quiet", ...python],
    [`${packages}/bin/ruff`, "format", "--check", "--quiet", ...python],
    // One by one, since several have the same name.
    ...python.map((file) => ["python3", "-m", "mypy", "--ignore-missing-imports", "--no-error-summary", file]),
    ["gofmt", "-d", ...filesOf("*.go")],
  ];
  for (const [command, ...args] of commands) {
    const { status, stdout } = spawnSync(command, args, {
      env,
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
    });
    process.stdout.write(stdout ?? `${command} could not be started.\n`);
    if (status !== 0 || stdout) process.exitCode = 1;
  }
}

void main();
