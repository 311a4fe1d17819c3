// Compares the generated files of `plugin/` with their sources. With --write, rewrites them.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { pluginPackage } from "./dependencies";
import { packageSchema } from "./schema";

const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));

const { manifest, lock } = pluginPackage(read("package-lock.json"));
const files = {
  "plugin/schema.json": packageSchema(read("package.json")),
  "plugin/package.json": manifest,
  "plugin/package-lock.json": lock,
};

for (const [path, content] of Object.entries(files)) {
  const wanted = `${JSON.stringify(content, undefined, 2)}\n`;
  if (existsSync(path) && readFileSync(path, "utf8") === wanted) continue;
  if (process.argv.includes("--write")) writeFileSync(path, wanted);
  else {
    console.error(`${path} is out of date. Run \`npm run generate\`.`);
    process.exitCode = 1;
  }
}
