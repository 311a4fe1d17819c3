import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

const COMMAND = resolve(__dirname, "../../dist/cli/main.js");
const REPORT_PEAK =
  'data:text/javascript,process.on("exit", () => console.error("\\n" + process.resourceUsage().maxRSS))';

/** Runs the built command in a process of its own, as a user does. */
export function measureCommand(args: string[]): { stdout: string; seconds: number; peakMB: number } {
  const start = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_PEAK, COMMAND, ...args], {
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const peakKiB = Number(stderr.trim().split("\n").at(-1));
  return { stdout, seconds: (performance.now() - start) / 1000, peakMB: Math.round((peakKiB * 1024) / 1e6) };
}
