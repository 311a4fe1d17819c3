// Runs each benchmark of `bench`, or those named, one after another. Fails if one misses a target.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";

const all = readdirSync("bench").flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? []);
// A trial downloads hundreds of megabytes, so it runs only by name.
const names = process.argv.length > 2 ? process.argv.slice(2) : all.filter((name) => !name.endsWith("-trial"));
const missed = names.filter((name) => {
  console.log(`\n# ${name}\n`);
  return spawnSync(process.execPath, ["--import", "tsx", `bench/${name}.ts`], { stdio: "inherit" }).status !== 0;
});
if (missed.length > 0) {
  console.error(`\nMissed a target: ${missed.join(", ")}`);
  process.exitCode = 1;
}
