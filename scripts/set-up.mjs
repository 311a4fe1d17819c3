// Makes a new clone ready for `npm start`, `npm test` and `npm run bench`: installs the locked packages, and builds.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isInstalled = modified("node_modules/.package-lock.json") >= modified("package-lock.json");

// Installing builds too, through the `prepare` script.
const command = isInstalled ? "npm run --silent build" : "npm ci --include=dev --ignore-scripts=false";
process.exitCode = spawnSync(command, { shell: true, stdio: "inherit" }).status ?? 1;
