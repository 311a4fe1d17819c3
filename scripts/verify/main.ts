// `npm run verify:azure`: checks the facts of docs/unconfirmed.md on a cluster in the user's own subscription.
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline/promises";
import { parseArgs } from "node:util";
import { FIXED_NODES } from "../../src/catalog/vm-sizes";
import { SignIn } from "../../src/live/azure/sign-in";
import { messageOf } from "../../src/live/errors";
import { LiveContext } from "../../src/live/context";
import { WORKER_SIZE } from "./cluster";
import { report } from "./report";
import { Trial } from "./trial";
import { Workspace } from "./workspace";

const COMMAND = "npm run verify:azure --";
const EXIT = { passed: 0, failed: 1, notStarted: 2, leftBehind: 3, interrupted: 130 };

const HELP = `Usage: ${COMMAND} --location <region> [--yes] [--evidence <file>]
       ${COMMAND} --destroy <folder>

Creates the smallest Spark cluster in your Azure subscription, checks the facts of
docs/unconfirmed.md on it, and destroys it. It needs pulumi on PATH, and az login or ARM_* variables.

  --location <region>  where to create it, such as eastus
  --yes                do not ask before spending money
  --evidence <file>    also save what was seen, as JSON without secrets
  --destroy <folder>   finish the clean-up of an earlier run
  --help               show this`;

const OPTIONS = {
  location: { type: "string" },
  yes: { type: "boolean" },
  evidence: { type: "string" },
  destroy: { type: "string" },
  help: { type: "boolean", short: "h" },
} as const;

const run: LiveContext = new LiveContext({
  settings: {},
  env: process.env,
  progress: (line) => say(`  ${line}`),
  warn: ({ message }) => say(`  ${message}`),
});

function say(text: string): void {
  console.log(run.redact(text));
}

function announce(title: string): void {
  say(`\n== ${title.replace(/^./, (letter) => letter.toUpperCase())}`);
}

function notice(location: string): string {
  const { head, zookeeper } = FIXED_NODES;
  const subscription = process.env.ARM_SUBSCRIPTION_ID ?? "that `az account show` names";
  return `This creates a resource group in ${location}, in the subscription ${subscription}, with:
  - a storage account, a managed identity and a role assignment
  - an HDInsight cluster: ${head.count} heads (${head.vmSize}), ${zookeeper.count} ZooKeepers (${zookeeper.vmSize}),
    and 1 worker, later 2 (${WORKER_SIZE})
It should take about 90 minutes, for which Azure bills the nodes. Then all of it is destroyed.`;
}

async function confirm(): Promise<void> {
  if (!process.stdin.isTTY) throw new Error("There is no terminal to ask in. Give --yes to go on without asking.");
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await terminal.question("Go on? [y/N] ").finally(() => terminal.close());
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error("Nothing was created.");
}

/** From here on, no signal and no closed terminal ends the process before the clean-up. */
function holdSignals(): AbortSignal {
  const interruption = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => {
      say("\nStopping. What Azure has begun must end first, and then everything is destroyed. Please wait.");
      interruption.abort(new Error("Interrupted."));
    });
  }
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  return interruption.signal;
}

function waysToCleanUp({ dir, resourceGroup }: Workspace): string {
  return `  ${COMMAND} --destroy "${dir}"\nor delete the resource group:\n  az group delete --name ${resourceGroup}`;
}

/** Says how it went, and gives what is left to do. */
async function destroy(workspace: Workspace): Promise<string | undefined> {
  announce("destroying everything");
  try {
    await workspace.destroy();
    return undefined;
  } catch (error) {
    return `${messageOf(error)}\nThe destroy failed, so Azure may still be billing. The state is kept. Run:\n${waysToCleanUp(workspace)}`;
  }
}

async function verify(location: string, evidenceFile: string | undefined): Promise<number> {
  await (await SignIn.prepare(run)).token();
  const signal = holdSignals();
  const workspace = Workspace.create(run);
  await workspace.init().catch((error: unknown) => {
    workspace.remove();
    throw error;
  });
  say(`\nIf this process is killed, clean up with:\n${waysToCleanUp(workspace)}`);

  const trial = new Trial(workspace, run, signal, announce);
  const breakOff = await trial.perform(location).then(() => undefined, messageOf);
  const wasInterrupted = signal.aborted;
  const leftBehind = await destroy(workspace);

  const { text, passes } = report(trial.evidence);
  say(`\n${text}`);
  if (breakOff !== undefined) say(`The run ended early: ${breakOff}`);
  say(leftBehind ?? `The resource group ${workspace.resourceGroup} is destroyed.`);
  if (evidenceFile !== undefined) writeFileSync(evidenceFile, `${JSON.stringify(trial.evidence, undefined, 2)}\n`);
  if (leftBehind !== undefined) return EXIT.leftBehind;
  if (wasInterrupted) return EXIT.interrupted;
  return passes && breakOff === undefined ? EXIT.passed : EXIT.failed;
}

async function main(): Promise<number> {
  const { values } = parseArgs({ options: OPTIONS });
  if (values.help) {
    say(HELP);
    return EXIT.passed;
  }
  if (values.destroy !== undefined) {
    const workspace = Workspace.reopen(values.destroy, run);
    holdSignals();
    const leftBehind = await destroy(workspace);
    say(leftBehind ?? `The resource group ${workspace.resourceGroup} is destroyed.`);
    return leftBehind === undefined ? EXIT.passed : EXIT.leftBehind;
  }
  if (!values.location) throw new Error(`--location is missing.\n\n${HELP}`);
  // A path that cannot be written must fail now, and not after an hour.
  const evidenceFile = values.evidence && resolve(process.env.INIT_CWD ?? ".", values.evidence);
  if (evidenceFile) writeFileSync(evidenceFile, "", { flag: "a" });
  say(notice(values.location));
  if (!values.yes) await confirm();
  return verify(values.location, evidenceFile || undefined);
}

void main()
  .catch((error: unknown) => {
    console.error(run.redact(messageOf(error)));
    return EXIT.notStarted;
  })
  // A wait that an interruption abandoned would keep the process alive.
  .then((code) => process.stdout.write("", () => process.exit(code)));
