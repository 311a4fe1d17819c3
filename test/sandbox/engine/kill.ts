import { execFileSync } from "node:child_process";

/** Ends a process and all that it started, as a lost runner does. The CLI gives each plugin a process group of its own. */
export function killWithDescendants(root: number): void {
  // Stopped, it saves nothing more while the others are looked up.
  process.kill(root, "SIGSTOP");
  const processes = execFileSync("ps", ["-A", "-o", "pid=", "-o", "ppid="], { encoding: "utf8" })
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number));
  const family = [root];
  for (const member of family) family.push(...processes.flatMap(([pid, parent]) => (parent === member ? [pid] : [])));
  for (const pid of family) {
    try {
      process.kill(pid, "SIGKILL");
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
  }
}
