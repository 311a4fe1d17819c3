export type { AcceptedFinding, LibrariesArgs } from "./args";
export { PIP_INDEX_BLOB, stagingParameters, stagingScript, UNSTAGE_PARAMETERS } from "./manifest";
export { prepareLibraries } from "./prepare";
export type { Libraries, LibrariesContext } from "./prepare";
