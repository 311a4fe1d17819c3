import { cluster, storage } from "./cluster";
import { existing } from "./existing";
import { files, packages } from "./libraries";
import { databases, monitoring, network } from "./production";
import { queues, settings, sizing } from "./settings";

/** The table of edits. */
export const SERIES = [
  sizing,
  queues,
  settings,
  files,
  packages,
  cluster,
  storage,
  network,
  databases,
  monitoring,
  existing,
];
