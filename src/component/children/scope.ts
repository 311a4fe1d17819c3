import * as pulumi from "@pulumi/pulumi";
import { isPlainObject, mapValues } from "../../common/records";
import type { Transform, Transforms } from "../args/transform";
import { waitingFor } from "../inputs";
import { containerName } from "./names";
import { withShortStacks } from "./short-stacks";

type ArgsOf<Kind extends keyof Transforms> = Transforms[Kind] extends Transform<infer Args> | undefined ? Args : never;

/** A child as the user's transform left it. */
export interface Draft<Args> {
  readonly name: string;
  readonly args: Args;
  readonly opts: pulumi.CustomResourceOptions;
}

/** What every child shares: its parent, the start of its name, the user's transforms, and what it waits for. */
export class Scope {
  constructor(
    readonly name: string,
    readonly parent: pulumi.ComponentResource,
    private readonly transforms: Transforms,
    private readonly dependsOn: pulumi.ResourceOptions["dependsOn"],
    private readonly gate?: pulumi.CustomResource,
  ) {}

  /** A scope whose children also wait for `gate`, a child that is registered only if every check passes. */
  behind(gate: pulumi.CustomResource): Scope {
    return new Scope(this.name, this.parent, this.transforms, this.options({ dependsOn: [gate] }).dependsOn, gate);
  }

  options(opts: pulumi.CustomResourceOptions = {}): pulumi.CustomResourceOptions {
    return pulumi.mergeOptions({ parent: this.parent, dependsOn: this.dependsOn }, opts);
  }

  draft<Kind extends keyof Transforms>(
    kind: Kind,
    name: string,
    args: ArgsOf<Kind>,
    opts: pulumi.CustomResourceOptions = {},
  ): Draft<ArgsOf<Kind>> {
    const draft = { name, args: clonePlain(args), opts: { ...opts } };
    (this.transforms[kind] as Transform<ArgsOf<Kind>> | undefined)?.(draft.args, draft.opts, name);
    return draft;
  }

  declare<Args, Child>(
    Class: new (name: string, args: Args, opts: pulumi.CustomResourceOptions) => Child,
    { name, args, opts }: Draft<Args>,
  ): Child {
    return withShortStacks(() => new Class(name, args, this.options(opts)));
  }

  /** A name for a container that no other stack has. */
  containerName(purpose: string): pulumi.Output<string> {
    return pulumi.output(this.gate?.id ?? "").apply((id) => containerName(this.name, purpose, id));
  }

  /** `input`, held back until it has passed its checks, so that a mistake is reported once and in plain words. */
  checked(input: pulumi.Input<string>): pulumi.Output<string> {
    return waitingFor(this.gate, input);
  }
}

/** Copies objects and lists, and keeps `Output`s and assets, so that a transform changes one child alone. */
function clonePlain<T>(value: T): T {
  if (Array.isArray(value)) return value.map(clonePlain) as T;
  if (!isPlainObject(value)) return value;
  return mapValues(value, clonePlain) as T;
}
