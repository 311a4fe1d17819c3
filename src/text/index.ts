export { decodeText } from "./decode";
export { readTextFile } from "./read";
