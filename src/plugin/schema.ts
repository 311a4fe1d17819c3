import { getOwn, isPlainObject } from "../common/records";

interface TypeSpec {
  readonly $ref?: string;
  readonly items?: TypeSpec;
  readonly additionalProperties?: TypeSpec;
  readonly oneOf?: readonly TypeSpec[];
  readonly properties?: Readonly<Record<string, TypeSpec & { readonly default?: unknown }>>;
}

/** What the plugin itself reads of `schema.json`. */
export interface Schema {
  readonly version: string;
  readonly resources: Readonly<Record<string, Record<"inputProperties" | "properties", TypeSpec["properties"]>>>;
  readonly types: Readonly<Record<string, TypeSpec>>;
}

/**
 * A generated SDK sends each default as if the user had written it. Left in, a default would clash with the argument
 * that takes its place, as `concurrentApps` does with `queues`.
 */
export function withoutDefaults(value: unknown, type: TypeSpec | undefined, schema: Schema): unknown {
  if (type === undefined) return value;
  const { $ref, oneOf, items, properties = {}, additionalProperties } = type;
  if ($ref !== undefined) return withoutDefaults(value, schema.types[$ref.replace("#/types/", "")], schema);
  if (oneOf !== undefined) return oneOf.reduce((rest, form) => withoutDefaults(rest, form, schema), value);
  if (Array.isArray(value)) return value.map((item) => withoutDefaults(item, items, schema));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key, each]) => each !== getOwn(properties, key)?.default)
      .map(([key, each]) => [key, withoutDefaults(each, getOwn(properties, key) ?? additionalProperties, schema)]),
  );
}
