// Compiles `src` into `dist`, with the files that the compiler does not carry over.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

// Types are checked by `npm run typecheck`. Leaving that out here keeps an install from git quick.
const { status } = spawnSync(process.execPath, [tsc, "--project", root, "--noCheck"], { stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

for (const file of readdirSync(join(root, "src"), { recursive: true })) {
  if (/\.(sh|txt|bin)$/.test(file)) cpSync(join(root, "src", file), join(root, "dist", file));
  if (file === join("cli", "main.ts")) chmodSync(join(root, "dist", "cli", "main.js"), 0o755);
}
