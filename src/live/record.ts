import { z } from "zod";
import { parseJson } from "../common/json";
import { LiveError } from "./errors";

interface RecordKind<T> {
  readonly schema: z.ZodType<T>;
  readonly newestFormat: number;
  readonly place: string;
  /** The command that clears the record. */
  readonly clear: string;
}

/** Reads a record that is kept on the cluster. Refuses one that is damaged, or that a later release has written. */
export function parseRecord<T>(text: string, { schema, newestFormat, place, clear }: RecordKind<T>): T {
  const json = parseJson(text);
  const format = z.object({ format: z.number() }).safeParse(json).data?.format ?? 0;
  if (format > newestFormat) {
    throw new LiveError(
      "record-too-new",
      `The record in ${place} has format ${format}, and this version of pulumi-hdinsight-spark reads up to ` +
        `${newestFormat}. Upgrade the package.`,
    );
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new LiveError(
    "record-damaged",
    `The record in ${place} cannot be read. Clear it with \`${clear}\`, and run the update again.`,
  );
}
