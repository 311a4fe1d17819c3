import * as pulumi from "@pulumi/pulumi";
import { HOST_PREFIX_LENGTH } from "../../catalog/naming";
import type { Code } from "../../diagnostics";
import type { SparkClusterArgs } from "../args/cluster";
import { settle } from "../inputs";
import { networkOf } from "../../catalog/resource-id";
import type { Checks } from "./checks";

/** A value in a claim. One that a preview cannot know is equal only to the very same `Output`. */
type Token = unknown;

interface Claim {
  readonly component: string;
  readonly tokens: readonly Token[];
}

/** By resource monitor, because one process can run many programs under the Automation API. */
const claimsByRun = new WeakMap<object, Claim[]>();

/** Refuses what two clusters of one program may not share. */
export function checkNeighbours(component: string, args: SparkClusterArgs, checks: Checks): void {
  const claim = (code: Code, path: string, parts: readonly Promise<Token>[], what: string): void =>
    checks.wait(
      Promise.all(parts).then((values) => {
        const owner = takeClaim({ component, tokens: [code, path, ...values] });
        if (owner !== undefined) checks.refuse(code, path, `SparkCluster "${owner}" ${what}`);
      }),
    );

  const { clusterName, storage, network, metastores } = args;
  if (storage?.accountResourceId !== undefined && storage.container !== undefined) {
    const parts = [token(storage.accountResourceId), token(storage.container)];
    claim("shared-container", "storage.container", parts, "has the same default container. Give each its own.");
  }
  if (metastores?.ambari !== undefined) {
    const parts = [token(metastores.ambari.server), token(metastores.ambari.database)];
    claim("ambari-database-used", "metastores.ambari.database", parts, "has the same database. Give each its own.");
  }
  if (clusterName === undefined) return;
  claim("invalid-name", "clusterName", [token(clusterName)], "has the same name.");
  if (network !== undefined) {
    const prefix = token(clusterName, (name) => name.slice(0, HOST_PREFIX_LENGTH));
    const what = `is in the same network, and its name starts with the same ${HOST_PREFIX_LENGTH} characters, so their host names would clash.`;
    claim("shared-name-prefix", "clusterName", [token(network.subnetResourceId, networkOf), prefix], what);
  }
}

async function token(input: pulumi.Input<string>, part = (value: string): string => value): Promise<Token> {
  const { isKnown, value } = await settle(input);
  return isKnown ? part(String(value)).toLowerCase() : input;
}

/** Records a claim, or names the component that made it first. */
function takeClaim(claim: Claim): string | undefined {
  const run = pulumi.runtime.getMonitor() ?? claimsByRun;
  const claims = claimsByRun.get(run) ?? [];
  const earlier = claims.find(({ tokens }) => tokens.every((value, index) => value === claim.tokens[index]));
  claimsByRun.set(run, [...claims, claim]);
  return earlier?.component;
}
