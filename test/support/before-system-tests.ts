import { rmSync } from "node:fs";
import { pulumiCli } from "../sandbox/engine/cli";
import { newestToolchain } from "./newest";

/**
 * Building the CLI takes minutes, which must not count against the first test that needs it. With `TOOLCHAIN=newest`,
 * every program runs on the newest Node, CLI and SDK.
 */
export async function setup() {
  if (process.env.TOOLCHAIN !== "newest") return void (await pulumiCli());
  const { checkout, env } = await newestToolchain();
  Object.assign(process.env, env, { CHECKOUT_UNDER_TEST: checkout });
  return () => rmSync(checkout, { recursive: true });
}
