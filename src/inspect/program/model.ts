/** A value that the program takes from the stack's configuration, because it is secret or Azure does not tell it. */
export class ConfigValue {
  constructor(
    readonly name: string,
    /** What the user is to give. */
    readonly description: string,
    readonly isSecret = true,
  ) {}
}

/** An object's keys are argument names, which each language spells in its own way. A `Map`'s are the user's. */
export type Value = string | number | boolean | ConfigValue | readonly Value[] | ReadonlyMap<string, Value> | Arguments;

export interface Arguments {
  readonly [name: string]: Value | undefined;
}

/** A program of one component, in no language yet. */
export interface Program {
  readonly component: "ExistingSparkCluster" | "SparkCluster";
  readonly name: string;
  readonly args: Arguments;
  /** Comments above the component. */
  readonly notes: readonly string[];
  /** A comment above a top-level argument, by its name. */
  readonly hints?: Readonly<Record<string, string>>;
}

export function isList(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export function isMap(value: Value): value is ReadonlyMap<string, Value> {
  return value instanceof Map;
}

/** The entries that are set, of arguments or of a map. */
export function entriesOf(value: Arguments | ReadonlyMap<string, Value>): [string, Value][] {
  const entries = isMap(value) ? [...value] : Object.entries(value);
  return entries.filter((entry): entry is [string, Value] => entry[1] !== undefined);
}

export function configValuesOf(value: Value): ConfigValue[] {
  if (value instanceof ConfigValue) return [value];
  if (typeof value !== "object") return [];
  return (isList(value) ? value : entriesOf(value).map(([, each]) => each)).flatMap(configValuesOf);
}

/** The arguments as JSON, with `{ config: name }` for a value from the configuration. */
export function asJson(value: Value): unknown {
  if (value instanceof ConfigValue) return { config: value.name };
  if (typeof value !== "object") return value;
  if (isList(value)) return value.map(asJson);
  return Object.fromEntries(entriesOf(value).map(([key, each]) => [key, asJson(each)]));
}

export function unlessEmpty<T extends Value>(value: T): T | undefined {
  return (typeof value !== "object" || value instanceof ConfigValue ? 1 : sizeOf(value)) > 0 ? value : undefined;
}

function sizeOf(value: readonly Value[] | ReadonlyMap<string, Value> | Arguments): number {
  return isList(value) ? value.length : entriesOf(value).length;
}
