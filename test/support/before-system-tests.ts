import { pulumiCli } from "../sandbox/engine/cli";

/** Building the CLI takes minutes, which must not count against the first test that needs it. */
export async function setup() {
  await pulumiCli();
}
