import { existsSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type Advice, adviseWorkload } from "../advise";
import { sum } from "../advise/numbers";
import { checkVmSize } from "../plan/vm-size";
import { renderPage } from "./advise/page";
import { Progress } from "./advise/progress";
import { type Read, readLogs } from "./advise/read";
import { renderAdvice, renderWorkload } from "./advise/text";
import { readAt } from "./advise/zip";
import type { Command } from "./command";
import type { Options } from "./options";

export const command: Command = {
  usage: "LOG... [options]",
  description:
    "Reads the event log of a Spark application, finds what cost it time, and prints the arguments of SparkCluster " +
    "that would cure it. A LOG is a file, a folder, the history server's zip, or - for standard input, plain or " +
    "compressed. Several logs of one cluster also give its workload. It needs no JVM, no Pulumi and no login.",
  examples: [
    "advise application_1700000000000_0042_1",
    "advise logs.zip --html advice.html",
    "advise spark2-events --vm-size E8ads_v5 --json",
  ],
  options: {
    html: { value: "FILE", help: "Also writes a page with the timeline of executors and stages." },
    "vm-size": {
      value: "SIZE",
      help: "The size of the workers that ran the logs. Asks for the workload, even of one log.",
    },
    json: { help: "Prints JSON." },
  },
  takesPositionals: true,

  async run({ options, positionals, findings, terminal: { out } }) {
    const [vmSize, page] = [options.text("vm-size"), options.text("html")];
    if (vmSize !== undefined) checkVmSize(vmSize, "worker", "--vm-size", findings);
    if (page !== undefined) checkPage(page, options);
    if (positionals.length === 0 && process.stdin.isTTY) {
      findings.refuse("invalid-option", "LOG", "is required: a file, a folder, a zip, or - for standard input.");
    }
    if (findings.problems.length > 0) return;

    const progress = new Progress(process.stderr, process.stderr.isTTY && process.env.TERM !== "dumb");
    const read = await readLogs(positionals.length > 0 ? positionals : ["-"], findings, progress);
    const stake = ({ findings: found }: Advice): number => sum(found, (finding) => finding.secondsAtStake);
    const all = read.toSorted((a, b) => stake(b) - stake(a));
    const [first] = all;
    if (first === undefined || findings.problems.length > 0) return;

    const workload = all.length > 1 || vmSize !== undefined ? adviseWorkload(all, { vmSize }) : undefined;
    if (options.has("json")) {
      const result = workload ? { workload, applications: all.map(asJson) } : asJson(first);
      out.print(JSON.stringify(result, undefined, 2));
    } else {
      out.print((workload ? renderWorkload(all, workload, out) : renderAdvice(first, out)).join("\n"));
    }
    if (page !== undefined) writePage(page, renderPage(all, workload), options);
  },
};

function asJson({ timeline, ...rest }: Read): Omit<Read, "timeline"> {
  return rest;
}

/** Before the logs are read, which can take minutes. `advise --html a.log b.log` must not cost the user a log. */
function checkPage(file: string, options: Options): void {
  const stats = existsSync(file) ? statSync(file) : undefined;
  if (file === "" || stats?.isDirectory() || !existsSync(dirname(file))) {
    options.refuse("html", `must be a file in a folder that exists, not ${JSON.stringify(file)}.`);
  } else if (stats?.isFile() && stats.size > 0 && !/\.html?$/i.test(file) && readAt(file, 0, 1).toString() !== "<") {
    options.refuse(
      "html",
      `would overwrite ${JSON.stringify(file)}, which is not a page. Name the page, as in --html advice.html.`,
    );
  }
}

function writePage(file: string, page: string, options: Options): void {
  try {
    writeFileSync(file, page);
  } catch (error) {
    options.refuse("html", `${JSON.stringify(file)} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
  }
}
