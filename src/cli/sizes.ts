import { VM_SIZES } from "../catalog/vm-sizes";
import { defaultYarnMemoryMiB } from "../plan/workers";
import type { Command } from "./command";
import { table } from "./terminal";

export const command: Command = {
  usage: "[options]",
  description:
    "Lists the VM sizes that HDInsight offers for Spark, the roles that each may fill, and YARN's share of a worker.",
  examples: ["sizes", "sizes --role worker --json"],
  options: {
    role: { value: "ROLE", help: "Only the sizes for head, worker or zookeeper." },
    json: { help: "Prints JSON." },
  },

  run({ options, findings, terminal: { out } }) {
    const role = options.choice("role", ["head", "worker", "zookeeper"]);
    if (findings.problems.length > 0) return;
    const sizes = VM_SIZES.filter((size) => role === undefined || size.roles.includes(role)).map((size) => ({
      ...size,
      yarnMemoryMiB: size.roles.includes("worker") ? defaultYarnMemoryMiB(size.memoryGiB) : undefined,
    }));
    if (options.has("json")) return out.print(JSON.stringify(sizes, undefined, 2));
    const rows = sizes.map((size) => [
      size.name,
      size.cores,
      size.memoryGiB,
      size.yarnMemoryMiB ?? "",
      size.roles.length === 3 ? "any" : size.roles.join(", "),
      size.encryptionAtHost ? "yes" : "no",
      size.successor === undefined ? "" : `withdrawn: use ${size.successor}`,
    ]);
    out.print(...table(out, ["Size", "vCPUs", "GiB", "YARN MiB", "Roles", "Host encryption", "Note"], rows));
  },
};
