// Compares the public API with the reports in `api`. With --write, rewrites them.
// It fails on a type that a public signature names and its entry point does not export.
import { resolve } from "node:path";
import { tmpdir } from "node:os";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const ENTRY_POINTS = { index: "dist/index.d.ts", plan: "dist/plan/index.d.ts", advise: "dist/advise/index.d.ts" };
const write = process.argv.includes("--write");

for (const [name, entry] of Object.entries(ENTRY_POINTS)) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: entry,
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: "node16", target: "es2022", skipLibCheck: true },
          files: [entry],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: "api",
        reportTempFolder: tmpdir(),
      },
      newlineKind: "lf",
      messages: {
        extractorMessageReporting: {
          default: { logLevel: "none" },
          "ae-forgotten-export": { logLevel: "error", addToApiReportFile: false },
        },
        tsdocMessageReporting: { default: { logLevel: "none" } },
      },
    },
  });
  const { succeeded, apiReportChanged } = Extractor.invoke(config, { localBuild: write });
  if (succeeded) continue;
  if (apiReportChanged && !write) {
    console.error(`api/${name}.api.md is out of date. If the change breaks no program, run \`npm run generate\`.`);
  }
  process.exitCode = 1;
}
