import type { DesiredCluster } from "../desired";
import type { LiveContext } from "../context";
import type { Arm, LiveCluster } from "./arm";

export function hasSystemIdentity({ identity }: LiveCluster): boolean {
  return /SystemAssigned/i.test(identity?.type ?? "");
}

/** Gives the cluster a system-assigned identity, beside the user-assigned ones that it has. */
export async function applySystemIdentity(arm: Arm, desired: DesiredCluster, context: LiveContext): Promise<void> {
  if (!desired.systemIdentity) return;
  await arm.change(async (cluster) => {
    if (hasSystemIdentity(cluster)) return;
    context.progress("Adding a system-assigned identity");
    const ids = Object.keys(cluster.identity?.userAssignedIdentities ?? {});
    const identity =
      ids.length === 0
        ? { type: "SystemAssigned" }
        : {
            type: "SystemAssigned,UserAssigned",
            userAssignedIdentities: Object.fromEntries(ids.map((id) => [id, {}])),
          };
    await arm.request("PATCH", "", { identity });
    await arm.verify("a system-assigned identity", hasSystemIdentity);
  });
}

export function observeDiskKey({ disks }: LiveCluster, wanted: NonNullable<DesiredCluster["diskKey"]>): typeof wanted {
  const live = { name: disks?.keyName ?? wanted.name, version: disks?.keyVersion ?? wanted.version };
  const isSame = `${live.name}/${live.version}`.toLowerCase() === `${wanted.name}/${wanted.version}`.toLowerCase();
  return isSame ? wanted : live;
}

export async function applyDiskKey(arm: Arm, { diskKey }: DesiredCluster, context: LiveContext): Promise<void> {
  if (diskKey === undefined) return;
  const isInUse = (cluster: LiveCluster): boolean => observeDiskKey(cluster, diskKey) === diskKey;
  await arm.change(async (cluster) => {
    if (isInUse(cluster)) return;
    context.progress("Rotating the disk encryption key");
    const key = { vaultUri: cluster.disks?.vaultUri, keyName: diskKey.name, keyVersion: diskKey.version };
    await arm.operate("the rotation of the disk encryption key", (options) =>
      arm.client.clusters.beginRotateDiskEncryptionKey(...arm.target, key, options),
    );
    await arm.verify("the new disk encryption key", isInUse);
  });
}
