#!/usr/bin/env node
import { type CommandTable, run } from "./run";
import { channel } from "./terminal";

/* eslint-disable @typescript-eslint/no-require-imports, @typescript-eslint/no-unsafe-return --
   A command is loaded only when it is called, and `import()` would start Node's slower module loader. */
const COMMANDS: CommandTable = {
  plan: ["Size Spark for a cluster, and give the reason for each number.", () => require("./plan")],
  check: ["Look inside jars and Python libraries for what would fail on the cluster.", () => require("./check")],
  sizes: ["List the VM sizes that HDInsight offers for Spark.", () => require("./sizes")],
  suggest: ["List the clusters with the fewest cores for a workload.", () => require("./suggest")],
  advise: ["Read a job's event log, and give the arguments that make it faster.", () => require("./advise")],
  inspect: ["Read a running cluster, and print the program that takes it over.", () => require("./inspect")],
  report: ["Turn a preview into Markdown for a pull request.", () => require("./report")],
};

const version = (): string => (require("../../package.json") as { version: string }).version;
/* eslint-enable */

// A reader that has seen enough, such as `head`, closes the pipe. That changes nothing of the command's verdict.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || error.code === "ERR_STREAM_DESTROYED") return;
  process.stderr.write(`error: the output cannot be written (${error.code}).\n`);
  process.exit(1);
});

const args = process.argv.slice(2);
const terminal = { out: channel(process.stdout, process.env), err: channel(process.stderr, process.env) };
if (args[0] === "--version") terminal.out.print(version());
else void run(COMMANDS, args, terminal).then((code) => (process.exitCode = code));
