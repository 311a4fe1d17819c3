import * as pulumi from "@pulumi/pulumi";
import { PROVIDER_SETTING_NAMES } from "../../live";
import type * as Logic from "../../provider";
import { EXPLICIT_PROVIDER_KEY, STATE_FORMAT, type Versioned } from "../../provider/inputs";
import { type Leafwise, settle } from "../inputs";
import type { Scope } from "./scope";

/** These lapse within the hour and must stay out of state. They are read from the environment when they are needed. */
const TOKENS = ["oidcToken", "oidcRequestToken"];

/**
 * The host of the component's dynamic resources. It is explicit so that it works with default providers disabled,
 * and so that it can follow an explicit azure-native provider's login.
 */
export class DynamicProvider extends pulumi.ProviderResource {
  constructor(scope: Scope, opts: pulumi.ResourceOptions) {
    const azure = azureProvider(scope.parent);
    const login = PROVIDER_SETTING_NAMES.filter((name) => !TOKENS.includes(name)).map((name) => [
      `azure-native:${name}`,
      providerSetting(azure, name),
    ]);
    const inputs = azure ? { [EXPLICIT_PROVIDER_KEY]: "true", ...(Object.fromEntries(login) as pulumi.Inputs) } : {};
    super("pulumi-nodejs", scope.name, inputs, scope.options(opts));
  }
}

export function azureProvider(parent: pulumi.Resource): pulumi.ProviderResource | undefined {
  return parent.getProvider("azure-native:hdinsight:Cluster");
}

/** A provider has each of its arguments as an output, although its class declares none. Unknown counts as not set. */
export async function providerSetting(
  provider: pulumi.ProviderResource | undefined,
  name: string,
): Promise<pulumi.Input<string> | undefined> {
  const outputs = provider as Record<string, pulumi.Output<string | undefined> | undefined> | undefined;
  const { value, isSecret } = await settle(outputs?.[name]);
  return isSecret && value !== undefined ? pulumi.secret(value) : value;
}

/**
 * A dynamic resource whose logic is an export of `src/provider`.
 *
 * `pulumi.dynamic.Resource` would serialize that logic into state, with the paths of this machine. This stores a stub
 * that loads today's release by name, from the program's folder, when it is called.
 */
export class DynamicResource<Inputs extends Versioned> extends pulumi.CustomResource {
  constructor(
    scope: Scope,
    kind: keyof typeof Logic,
    inputs: { readonly [K in keyof Omit<Inputs, keyof Versioned>]: Leafwise<Inputs[K]> },
    opts: pulumi.CustomResourceOptions & { provider: DynamicProvider },
  ) {
    const type = `pulumi-nodejs:dynamic/hdinsight-spark:${kind.replace(/^./, (first) => first.toUpperCase())}`;
    const props = { ...inputs, format: STATE_FORMAT, component: scope.name, __provider: stub(kind) };
    super(type, scope.name, props, scope.options(opts));
  }
}

function stub(kind: keyof typeof Logic): string {
  return [
    "exports.handler = () => {",
    "let config;",
    'const load = () => require("module").createRequire(process.cwd() + "/")("pulumi-hdinsight-spark/provider");',
    "const provider = { configure: (request) => { config = request.config; } };",
    'for (const method of ["check", "diff", "create", "update", "read"])',
    `provider[method] = (...args) => load().${kind}(config)[method](...args);`,
    "return provider;",
    "};",
  ].join(" ");
}
