// Compiles `src` into an empty `dist`, with the files that the compiler does not carry over.
// With --plugin, it does so in `plugin/`, with the compiler that is installed there.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const project = process.argv.includes("--plugin") ? join(root, "plugin") : root;
const dist = join(project, "dist");
const tsc = createRequire(join(project, "package.json")).resolve("typescript/bin/tsc");

rmSync(dist, { recursive: true, force: true });
// Types are checked by `npm run typecheck`. Leaving that out here keeps an install from git quick.
const { status } = spawnSync(process.execPath, [tsc, "--project", project, "--noCheck"], { stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

for (const file of readdirSync(join(root, "src"), { recursive: true })) {
  if (/\.(sh|txt|bin)$/.test(file)) cpSync(join(root, "src", file), join(dist, file));
}
chmodSync(join(dist, "cli", "main.js"), 0o755);
