import { join } from "node:path";
import { type Azure, openStack, type Stack } from "../sandbox";
import { PASSWORD, SSH_KEY } from "./logins";
import { REPOSITORY } from "./project";

/** What each release stored. `scripts/save-release.ts` records it. */
export const RELEASES = join(REPOSITORY, "test/system/fixtures/releases");

/** A new stack of a project in `examples`, with the configuration that it needs. */
export function openExample(azure: Azure, name: string, checkout = REPOSITORY): Promise<Stack> {
  const secrets = { gatewayPassword: PASSWORD, ...(name === "private" && { sqlPassword: "Sql-Pass-4242" }) };
  return openStack(azure, { dir: join(checkout, "examples", name), config: { sshKey: SSH_KEY }, secrets });
}
