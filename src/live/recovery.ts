// The commands that lead out of a dead end.

export const REFRESH_COMMAND = "`pulumi up --refresh`";

/** Undefined `urn` is for a cluster that Pulumi did not create, and so cannot replace. */
export function replaceAdvice(urn: string | undefined): string {
  if (urn === undefined) return "Repair it with Azure's support, or delete it and create it again.";
  return `To delete it and create it again, run \`pulumi up --replace '${urn.replaceAll("'", `'\\''`)}'\`.`;
}
