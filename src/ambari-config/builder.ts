import { getOwn, keysOf } from "../common/records";
import { isAdditive } from "./additive";
import { type ByType, isAddedAtCreate } from "./changes";

type Table<T> = Record<string, Record<string, T>>;

/** Gathers all that a program sets in Ambari, sorted by how it gets there. `Text` is a value that may come later. */
export class SettingsBuilder<Text> {
  /** Values that replace the shipped ones. */
  readonly settings: Table<Text> = {};
  /** Text that the reconciler merges into the shipped values. */
  readonly additions: Table<Text | Record<string, Text>> = {};
  private readonly atCreate: Table<Text> = {};
  private readonly sources: Table<string> = {};

  /** `source` names the argument, for a message to somebody who sets the key in another way too. */
  set(type: string, key: string, value: Text, source: string): void {
    put(isAdditive(type, key) ? this.additions : this.settings, type, key, value);
    put(this.sources, type, key, source);
    if (isAddedAtCreate(type, key)) put(this.atCreate, type, key, value);
  }

  /** For a value that only a create request can set. */
  setAtCreate(type: string, key: string, value: Text, source: string): void {
    put(this.atCreate, type, key, value);
    put(this.sources, type, key, source);
  }

  /** Adds a line to the file of a type that has just one property, its `content`. Lines go in the order of `name`. */
  addLine(type: string, name: string, line: Text, source?: string): void {
    put(this.additions, type, "content", { ...(getOwn(this.additions, type)?.content as object), [name]: line });
    if (source !== undefined) put(this.sources, type, "content", source);
  }

  remove(type: string, key: string): void {
    for (const table of [this.settings, this.additions]) {
      delete getOwn<Record<string, unknown>>(table, type)?.[key];
      if (keysOf(getOwn<object>(table, type)).length === 0) delete table[type];
    }
  }

  sourceOf(type: string, key: string): string | undefined {
    return getOwn(getOwn(this.sources, type), key);
  }

  forCreateRequest(): ByType<Text> {
    const types = keysOf(this.settings, this.atCreate);
    return Object.fromEntries(
      types.map((type) => [type, { ...getOwn(this.settings, type), ...getOwn(this.atCreate, type) }]),
    );
  }
}

function put<T>(table: Table<T>, type: string, key: string, value: T): void {
  if (!Object.hasOwn(table, type)) table[type] = {};
  Object.assign(table[type] ?? {}, { [key]: value });
}
