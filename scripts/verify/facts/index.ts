import { CREATE_FACTS } from "./create";
import { EDIT_FACTS } from "./edits";
import type { Fact } from "./fact";
import { NODE_FACTS } from "./node";

/** The one list from which the command reports and docs/unconfirmed.md is made. */
export const FACTS: Readonly<Record<string, readonly Fact[]>> = {
  "Creating a cluster": CREATE_FACTS,
  "On the nodes": NODE_FACTS,
  "Changing a cluster": EDIT_FACTS,
};
