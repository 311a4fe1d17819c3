import * as pulumi from "@pulumi/pulumi";
import type { Checks } from "../checks";
import { waitingFor } from "../inputs";
import type { Transform, Transforms } from "../subjects/transform";
import type { Anchor } from "./anchor";
import { containerName, storageSafeName } from "./names";
import { applyTransform, type ChildSpec } from "./transform";

export type { ChildSpec };

type ArgsOf<Kind extends keyof Transforms> = Transforms[Kind] extends Transform<infer Args> | undefined ? Args : never;

/** The children whose replacement costs the cluster or its data, and the arguments that replace them. */
const LASTING: readonly (keyof Transforms)[] = ["storageAccount", "stagingAccount", "container", "identity"];
const NAMES_A_RESOURCE = /Name$|^(location|kind|isHnsEnabled)$/;

/** Declares children with what they all share: the parent, the start of the name, the transforms, and what they wait for. */
export class ChildFactory {
  /** The provider of the dynamic children. */
  host?: pulumi.ProviderResource;
  /** Once this is set, children wait for it. It is registered only if every check passes. */
  anchor?: Anchor;
  /** See `AnchorInputs`. */
  readonly movedByReturn: string[] = [];

  constructor(
    readonly parent: pulumi.ComponentResource,
    readonly componentOptions: pulumi.ComponentResourceOptions,
    readonly checks: Checks,
    private readonly transforms: Transforms = {},
  ) {}

  get name(): string {
    return this.checks.componentName;
  }

  options(opts: pulumi.CustomResourceOptions = {}): pulumi.CustomResourceOptions {
    const shared = { parent: this.parent, dependsOn: this.componentOptions.dependsOn };
    return pulumi.mergeOptions(pulumi.mergeOptions(shared, { dependsOn: this.anchor }), opts);
  }

  /** A child's arguments and options, after the user's transform. */
  spec<Kind extends keyof Transforms>(
    kind: Kind,
    name: string,
    args: ArgsOf<Kind>,
    opts: pulumi.CustomResourceOptions = {},
  ): ChildSpec<ArgsOf<Kind>> {
    const transform = this.transforms[kind] as Transform<ArgsOf<Kind>> | undefined;
    const spec = applyTransform(transform, { name, args, opts }, `transform.${kind}`, this.checks);
    const moves = (spec.returned ?? []).filter((key) => LASTING.includes(kind) && NAMES_A_RESOURCE.test(key));
    this.movedByReturn.push(...moves.map((key) => `${key} in transform.${kind}`));
    return spec;
  }

  /** `defaults` are options that the transform does not see, and may add to. */
  declare<Args, Child>(
    Class: new (name: string, args: Args, opts: pulumi.CustomResourceOptions) => Child,
    { name, args, opts }: ChildSpec<Args>,
    defaults: pulumi.CustomResourceOptions = {},
  ): Child {
    return new Class(name, args, this.options(pulumi.mergeOptions(defaults, opts)));
  }

  /** A name for a container that no other stack has. */
  containerName(purpose: string): pulumi.Output<string> {
    return pulumi
      .all([this.anchor?.firstName, this.anchor?.id])
      .apply(([firstName = this.name, id = ""]) => containerName(firstName, purpose, id));
  }

  /** Pulumi carries a component's alias over only to children whose names start with the component's. */
  earlierNames(purpose: string): pulumi.Alias[] {
    return [this.anchor?.formerName, this.anchor?.firstName].map((earlier) => ({
      name: pulumi.output(earlier).apply((name = this.name) => storageSafeName(name, purpose)),
    }));
  }

  /** `input`, held back until it has passed its checks, so that a mistake is reported once and in plain words. */
  checked(input: pulumi.Input<string>): pulumi.Output<string> {
    return waitingFor(this.anchor, input);
  }
}
