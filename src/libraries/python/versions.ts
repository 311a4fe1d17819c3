type Pep440 = typeof import("@renovatebot/pep440");

/** Whether a version is in a range, as pip sees it. An empty range holds all. */
export function satisfies(version: string, range: string): boolean {
  // Loaded late: most programs have no Python packages.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const pep440 = require("@renovatebot/pep440") as Pep440;
  return range === "" || (pep440.valid(version) !== null && pep440.satisfies(version, range, { prereleases: true }));
}
