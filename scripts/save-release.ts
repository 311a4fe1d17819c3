// Deploys the examples in the sandbox and saves Pulumi's state and Azure's as fixtures of this version.
// Run it once for a release. `test/system/upgrade.test.ts` opens every fixture with today's code, so none is ever redone.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../package.json";
import { startAzure } from "../test/sandbox";
import { openExample, RELEASES } from "../test/support/examples";
import { succeeds } from "../test/support/project";

async function main() {
  mkdirSync(RELEASES, { recursive: true });
  for (const example of ["etl", "private"]) {
    const azure = await startAzure();
    try {
      const stack = await openExample(azure, example);
      await succeeds(stack.up());
      const state = await stack.exportState("--show-secrets");
      // Where each resource was declared is of no use to an upgrade, and holds paths.
      const text = JSON.stringify({ example, state, azure: azure.save() }, (key, value) =>
        key === "stackTrace" || key === "sourcePosition" || key === "secrets_providers" ? undefined : value,
      );
      writeFileSync(join(RELEASES, `${version}-${example}.json`), `${text}\n`, { flag: "wx" });
    } finally {
      await azure.stop();
    }
  }
}

void main();
