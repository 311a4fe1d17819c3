import { LiveError } from "./errors";

/** Refuses a record on the cluster that is damaged, or that a later version of this package has written. */
export function checkFormat(record: unknown, newest: number, place: string): void {
  const format = (record as { format?: unknown } | null | undefined)?.format;
  if (typeof format !== "number") {
    throw new LiveError("record-damaged", `The record in ${place} cannot be read. Clear it, and run the update again.`);
  }
  if (format > newest) {
    throw new LiveError(
      "record-too-new",
      `The record in ${place} has format ${format}, and this version of pulumi-hdinsight-spark reads up to ` +
        `${newest}. Upgrade the package.`,
    );
  }
}
