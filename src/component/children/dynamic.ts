import * as pulumi from "@pulumi/pulumi";
import { hostPackage, typesOf } from "../../common/host";
import { dynamicStub, providerArgument } from "../../common/pulumi-internals";
import type * as Logic from "../../dynamic";
import { LOGIN_KEY, STATE_FORMAT, type Versioned } from "../../dynamic/inputs";
import { PROVIDER_SETTING_NAMES, type ProviderSettings } from "../../live";
import { type Leafwise, resolveInput } from "../inputs";
import type { ChildFactory } from "./factory";

/**
 * The host of the component's dynamic resources, with azure-native's settings for signing in. It is explicit so that it
 * works with default providers disabled; the default one would also keep the stack's whole configuration in state.
 */
export class DynamicProvider extends pulumi.ProviderResource {
  constructor(factory: ChildFactory, opts: pulumi.ResourceOptions) {
    const login = providerSettings(factory).then((settings) => pulumi.secret(JSON.stringify(settings)));
    super(hostPackage(), factory.name, { [LOGIN_KEY]: login }, factory.options(opts));
  }
}

/** The settings of the cluster's explicit azure-native provider, or else of the stack. Unknown counts as not set. */
export async function providerSettings({ parent }: ChildFactory): Promise<ProviderSettings> {
  const provider = parent.getProvider("azure-native:hdinsight:Cluster");
  const settings = PROVIDER_SETTING_NAMES.map(async (name) => {
    const given = provider ? providerArgument(provider, name) : pulumi.runtime.getConfig(`azure-native:${name}`);
    return [name, (await resolveInput(given)).value as string | undefined] as const;
  });
  return Object.fromEntries(await Promise.all(settings));
}

export type DynamicInputs<Inputs> = { readonly [K in keyof Omit<Inputs, keyof Versioned>]: Leafwise<Inputs[K]> };

/** A dynamic resource whose logic is an export of `src/dynamic`. */
export function declareDynamic<Inputs extends Versioned>(
  factory: ChildFactory,
  kind: keyof typeof Logic,
  inputs: DynamicInputs<Inputs>,
  opts: pulumi.CustomResourceOptions = {},
): pulumi.CustomResource {
  const props = { ...inputs, format: STATE_FORMAT, component: factory.name, ...dynamicStub(kind, kind === "takeover") };
  const { own, other } = typesOf(kind);
  const options = factory.options(pulumi.mergeOptions(opts, { provider: factory.host, aliases: [{ type: other }] }));
  return new DynamicResource(own, factory.name, props, options);
}

/** The SDK's class is abstract. */
class DynamicResource extends pulumi.CustomResource {}
