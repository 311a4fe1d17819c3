import * as pulumi from "@pulumi/pulumi";
import type { Checks } from "./checks";

const OLDEST_CLI = "3.248.0";

/** An older engine would pass over `replacementTrigger`, and an edit that must replace the cluster would do nothing. */
export function checkEngine(checks: Checks): void {
  const message = `This package needs the Pulumi CLI ${OLDEST_CLI} or later. Upgrade it.`;
  checks.wait(pulumi.requirePulumiVersion(`>=${OLDEST_CLI}`).catch(() => checks.refuse("pulumi-too-old", "", message)));
}
