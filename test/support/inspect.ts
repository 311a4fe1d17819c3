import { vi } from "vitest";
import * as inspectCommand from "../../src/cli/inspect";
import { run } from "../../src/cli/run";
import { channel } from "../../src/cli/terminal";
import type { Azure } from "../sandbox";

/** Runs `hdinsight-spark inspect` in this process, signed in to the sandbox. The process must trust `azure.ca`. */
export async function inspectCli(azure: Azure, args: string[], env = {}) {
  for (const name of Object.keys(process.env).filter((each) => /^(ARM_|AZURE_|HDINSIGHT_)/.test(each)))
    vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries({ ...azure.env, ...env })) vi.stubEnv(name, value);
  const text = { out: "", err: "" };
  const to = (name) => channel({ write: (chunk) => (text[name] += chunk) }, {});
  try {
    const code = await run({ inspect: ["", () => inspectCommand] }, ["inspect", ...args], {
      out: to("out"),
      err: to("err"),
    });
    return { code, ...text };
  } finally {
    vi.unstubAllEnvs();
  }
}

/** The calls since `start` that could change something. Azure's two ways to read secrets are POSTs. */
export function writesSince(azure: Azure, start: number): string[] {
  return azure.calls
    .slice(start)
    .filter(
      ({ service, method, path }) =>
        /arm|ambari/.test(service) && method !== "GET" && !/\/(getGatewaySettings|configurations)$/.test(path),
    )
    .map(({ method, path }) => `${method} ${path.split("/").at(-1)}`);
}

/** Text that ends a string, a comment or a line in one of the three languages, or starts code in it. */
export const AWKWARD = `it's "quoted" \\ \`tick\` \${env:HOME} $$ # */ ''' """ \u2028 \u0085 é 😀 \u{e0041} end`;
