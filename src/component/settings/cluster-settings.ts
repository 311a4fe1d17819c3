import type { Input } from "@pulumi/pulumi";
import { isAdditive } from "../../live";

export type Text = Input<string>;

/** Values by Ambari type and key. */
export type ByType<T> = Record<string, Record<string, T>>;

/** All that the component sets in Ambari, sorted by how it gets there. */
export class ClusterSettings {
  /** Values that replace the shipped ones. They go into the create request. */
  readonly settings: ByType<Text> = {};
  /** Text that the reconciler merges into the shipped values. */
  readonly additions: ByType<Text | Record<string, Text>> = {};

  set(type: string, key: string, value: Text): void {
    ((isAdditive(type, key) ? this.additions : this.settings)[type] ??= {})[key] = value;
  }

  /** Adds a line to the file of a type that has just one property, its `content`. Lines go in the order of `name`. */
  addLine(type: string, name: string, line: Text): void {
    const file = (this.additions[type] ??= {});
    ((file.content ??= {}) as Record<string, Text>)[name] = line;
  }
}
