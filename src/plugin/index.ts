/** The Pulumi package `hdinsight-spark`: the components, for every language. `plugin/index.js` starts it. */
import { readFileSync } from "node:fs";
import * as pulumi from "@pulumi/pulumi";
import { hostInPlugin } from "../common/host";
import { receiveConfig } from "../common/pulumi-internals";
import { LOGIN_KEY } from "../dynamic/inputs";
import type * as Components from "./components";
import { receiveLogins } from "./login";
import { customResources } from "./resources";
import type { Schema } from "./schema";

/**
 * The engine starts one process for the components, and one more for each cluster's own provider. Only the first needs
 * the planner and azure-native's resources.
 */
export function serve(schemaFile: string, args: string[]): Promise<void> {
  const text = readFileSync(schemaFile, "utf8");
  const schema = JSON.parse(text) as Schema;
  const components = (): Promise<typeof Components> => import("./components.js");
  hostInPlugin();
  receiveLogins();
  return pulumi.provider.main(
    {
      version: schema.version,
      schema: text,
      ...customResources(receiveConfig(require.resolve("@pulumi/pulumi"), LOGIN_KEY)),
      construct: async (name, type, inputs, opts) => (await components()).construct(schema, name, type, inputs, opts),
      call: async (token, inputs) => (await components()).call(token, inputs),
    },
    args,
  );
}
