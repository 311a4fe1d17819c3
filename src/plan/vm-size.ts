import { canonicalVmSize, findVmSize, type NodeKind, VM_SIZES, type VmSize } from "../catalog/vm-sizes";
import { closest, type Findings } from "../diagnostics";

const ROLE_NAMES: Record<NodeKind, string> = { head: "head nodes", worker: "workers", zookeeper: "ZooKeeper nodes" };

const shortName = (name: string): string => name.slice("Standard_".length);

/** The family and the number, as in `E48`. */
const startOf = (name: string): string | undefined => /^[A-Z]+\d+/.exec(name)?.[0];

/** Looks a size up for a role, and says what is wrong with it. */
export function checkVmSize(spelling: string, role: NodeKind, path: string, findings: Findings): VmSize | undefined {
  const size = findVmSize(spelling);
  const offered = (): VmSize[] => VM_SIZES.filter((other) => other.roles.includes(role));
  if (size === undefined) {
    const match = closest(
      shortName(canonicalVmSize(spelling)),
      // One more or one fewer digit is a small slip, and a very different machine.
      offered()
        .map((other) => shortName(other.name))
        .filter((name) => startOf(name) === startOf(shortName(canonicalVmSize(spelling)))),
    );
    const sentences = [
      `${JSON.stringify(spelling.slice(0, 80))} is not a size that HDInsight is known to offer.`,
      match === undefined ? "`hdinsight-spark sizes` lists them." : `Did you mean "Standard_${match}"?`,
      ...(role === "worker" ? ["For a newer size, set workers.cores and workers.memoryGiB."] : []),
    ];
    findings.refuse("unknown-vm-size", path, sentences.join(" "));
    return undefined;
  }
  if (!size.roles.includes(role)) {
    const [nearest] = offered()
      .filter((other) => other.cores >= size.cores && other.memoryGiB >= size.memoryGiB && other.name.endsWith("_v5"))
      .sort((a, b) => a.cores - b.cores || a.memoryGiB - b.memoryGiB);
    const roles = size.roles.map((allowed) => ROLE_NAMES[allowed]).join(" and ");
    findings.refuse(
      "vm-size-role",
      path,
      `${size.name} is offered for ${roles} only, not for ${ROLE_NAMES[role]}. The nearest that is: ${nearest?.name}.`,
    );
    return undefined;
  }
  if (size.successor !== undefined) {
    findings.warn("withdrawn-vm-size", `${path}: HDInsight has withdrawn ${size.name}. Use ${size.successor}.`, {
      path,
      fields: { successor: size.successor },
    });
  }
  return size;
}
