export type { AcceptableCode, AcceptedFinding, LibrariesArgs } from "./args";
export { PIP_INDEX_BLOB, stagingParameters, stagingScript, textBlob, UNSTAGE_PARAMETERS } from "./manifest";
export type { TextBlob } from "./manifest";
export { isShipped } from "./contents/shipped";
export { prepareLibraries } from "./prepare";
export type { Libraries, LibrariesContext } from "./prepare";
