import * as pulumi from "@pulumi/pulumi";
import { isPlainObject, mapValues } from "../common/records";
import { resolveInput } from "../component/inputs";
import { lateReports } from "../component/resolve";
import * as library from "../index";
import { assertLoginArrived } from "./login";
import { asTransforms } from "./overrides";
import { keepReplaceWith, urnOf } from "./replace-with";
import { type Schema, withoutDefaults } from "./schema";

type Component = pulumi.ComponentResource & Record<string, unknown>;
type ComponentClass = new (name: string, args: object, opts: pulumi.ComponentResourceOptions) => Component;

/** By URN, for the calls of their methods. */
const constructed = new Map<unknown, Component>();

/** Declares one of the library's components for a program in another language. */
export async function construct(
  schema: Schema,
  name: string,
  type: string,
  inputs: pulumi.Inputs,
  opts: pulumi.ComponentResourceOptions,
): Promise<pulumi.provider.ConstructResult> {
  const spec = schema.resources[type];
  const Class = (library as Record<string, unknown>)[type.split(":")[2] ?? ""] as ComponentClass;
  if (spec === undefined) throw new Error(`This release of hdinsight-spark has no ${type}. Upgrade the package.`);

  assertLoginArrived(opts);
  const { overrides, ...args } = withoutDefaults(inputs, { properties: spec.inputProperties }, schema) as pulumi.Inputs;
  if (overrides !== undefined)
    args.transform = isPlainObject(overrides) ? asTransforms(name, overrides) : (overrides as unknown);
  const dependsOn = (opts.dependsOn as pulumi.Resource[]).length > 0 ? opts.dependsOn : undefined;
  const transformations = [keepReplaceWith()];
  const component = await reportingMistakes(() => new Class(name, args, { ...opts, dependsOn, transformations }));

  constructed.set(await urnOf(component), component);

  const state = mapValues(spec.properties ?? {}, (_, output) =>
    output === "childResourceIds" ? childResourceIds(component) : component[output],
  );
  return { urn: component.urn, state };
}

/** Calls a method, such as `job`. Each takes one object and returns one. */
export async function call(token: string, { __self__, ...args }: pulumi.Inputs): Promise<pulumi.provider.InvokeResult> {
  const self: unknown = __self__;
  const component = constructed.get(
    pulumi.Resource.isInstance(self) ? await urnOf(self) : (await resolveInput(self)).value,
  );
  const method = component?.[token.slice(token.lastIndexOf("/") + 1)];
  if (typeof method !== "function") throw new Error(`${token} needs a component that this program declares.`);
  return { outputs: await reportingMistakes(() => method.call(component, args) as pulumi.Inputs) };
}

/** The engine prints an `InputPropertiesError` as a plain message. It would add the value of each property that one lists. */
async function reportingMistakes<T>(action: () => T): Promise<T> {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof library.InvalidClusterError)) throw error;
    // The engine ends the run at this error.
    await lateReports.get(error);
    throw new pulumi.InputPropertiesError({ message: error.message, errors: [] });
  }
}

function childResourceIds({ nodes }: Component): pulumi.Inputs {
  const { reconciler, ...children } = nodes as Record<
    string,
    pulumi.CustomResource | pulumi.CustomResource[] | undefined
  >;
  return mapValues(children, (child) => (Array.isArray(child) ? child.map(({ id }) => id) : child?.id));
}
