import * as pulumi from "@pulumi/pulumi";
import { describeWarning } from "../../diagnostics";
import { InvalidClusterError } from "../checks/checks";
import { checkLibraryAccounts } from "../checks/library-accounts";
import type { SparkClusterNodes } from "../nodes";
import type { ClusterSpec } from "../spec";
import { checkAccounts, draftAccounts } from "./accounts";
import { declareAnchor } from "./anchor";
import { declareCluster } from "./cluster";
import { DynamicProvider } from "./dynamic";
import { declareMonitoring } from "./monitoring";
import { findPlace } from "./place";
import { declareReconciler } from "./reconciler";
import { Scope } from "./scope";
import { withShortStacks } from "./short-stacks";
import { declareStaging } from "./staging";
import { declareStorage, hadoopUri } from "./storage";

export interface Children {
  readonly nodes: SparkClusterNodes;
  readonly clusterName: pulumi.Input<string>;
  readonly storageUri: pulumi.Output<string>;
}

export function declareChildren(
  name: string,
  parent: pulumi.ComponentResource,
  spec: ClusterSpec,
  { dependsOn, customTimeouts }: pulumi.ComponentResourceOptions,
): Children {
  const { args } = spec;
  const outer = new Scope(name, parent, args.transform ?? {}, dependsOn);
  const place = findPlace(outer, args, dependsOn);
  const accounts = draftAccounts(outer, place, args.storage);
  checkAccounts(outer, place, spec, accounts);
  checkLibraryAccounts(spec, accounts.data?.args.accountName ?? accounts.data?.name);

  // Every other child comes after these two, so none is registered unless all checks pass.
  const passed = passChecks(name, parent, spec);
  const provider = withShortStacks(() => new DynamicProvider(outer, { dependsOn: passed }));
  const anchor = declareAnchor(outer, provider, place, accounts.data);
  const scope = outer.behind(anchor);

  const storage = declareStorage(scope, place, accounts, args.storage);
  const {
    scripts,
    blobs,
    container: stagingContainer,
  } = declareStaging(scope, place, spec, (storage.separate ?? storage.root).account);
  const roleAssignments = storage.identity?.assignments ?? [];
  const parts = { spec, place, storage, scripts, clusterName: args.clusterName ?? anchor.generatedName };
  const declared = declareCluster(scope, provider, parts, {
    dependsOn: [...roleAssignments, ...blobs],
    customTimeouts,
  });
  const { cluster } = declared;
  const reconciler = declareReconciler(scope, provider, parts, declared, [...blobs]);

  return {
    clusterName: pulumi.interpolate`${declared.clusterName}`,
    storageUri: hadoopUri(place, storage.root.account, storage.root.container),
    nodes: {
      cluster,
      reconciler,
      storageAccount: storage.root.account.resource,
      container: storage.container,
      identity: storage.identity?.resource,
      roleAssignments,
      stagingAccount: storage.separate?.account.resource,
      stagingContainer,
      blobs,
      ...(args.monitoring && declareMonitoring(scope, place, args.monitoring, cluster, reconciler)),
    },
  };
}

/** Nothing to depend on, once all checks have passed. */
async function passChecks(name: string, parent: pulumi.Resource, { checks }: ClusterSpec): Promise<pulumi.Resource[]> {
  await checks.finish();
  for (const warning of new Set(checks.warnings.map(describeWarning))) await pulumi.log.warn(warning, parent);
  if (checks.problems.length > 0) throw new InvalidClusterError(name, checks.problems);
  return [];
}
