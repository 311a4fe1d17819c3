import { randomUUID } from "node:crypto";
import * as pulumi from "@pulumi/pulumi";
import { isMocked } from "../../common/pulumi-internals";
import { isAccepted, describeWarning } from "../../diagnostics";
import { awaitName } from "../../live";
import type { ClusterAddress } from "../../live/desired";
import type { NewCluster } from "../description";
import { resolveInput } from "../inputs";
import type { ClusterRequest } from "../subjects/transform";
import { providerSettings } from "./dynamic";

/**
 * Azure may hold a cluster's name for a while after its delete. A hook is all that runs between the delete and the
 * create of a replacement. A preview runs none, and so is spared the server that hooks need.
 */
export function waitForName(
  { factory, azure }: NewCluster,
  request: ClusterRequest,
): pulumi.ResourceHookBinding | undefined {
  if (pulumi.runtime.isDryRun() || isMocked(pulumi.runtime)) return undefined;
  const { parent, checks } = factory;
  const hook = new pulumi.ResourceHook(`wait-for-name-${randomUUID()}`, async () => {
    const { resourceGroupName, clusterName, location } = request;
    const { value } = await resolveInput({
      subscriptionId: azure.subscriptionId,
      resourceGroupName,
      clusterName,
      location,
    });
    await awaitName(value as ClusterAddress, {
      settings: await providerSettings(factory),
      env: process.env,
      progress: (line) => void pulumi.log.info(line, parent),
      warn: (warning) =>
        void (isAccepted(warning, checks.accepted) || pulumi.log.warn(describeWarning(warning), parent)),
    });
  });
  return { beforeCreate: [hook] };
}
