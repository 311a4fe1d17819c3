import * as pulumi from "@pulumi/pulumi";
import { PROVIDER_SETTING_NAMES } from "../../live";
import type * as Logic from "../../dynamic";
import { LOGIN_KEY, STATE_FORMAT, type Versioned } from "../../dynamic/inputs";
import { type Leafwise, settle } from "../inputs";
import type { Scope } from "./scope";
import { withShortStacks } from "./short-stacks";

/**
 * The host of the component's dynamic resources, with azure-native's settings for signing in. It is explicit so that it
 * works with default providers disabled; the default one would also keep the stack's whole configuration in state.
 */
export class DynamicProvider extends pulumi.ProviderResource {
  constructor(scope: Scope, opts: pulumi.ResourceOptions) {
    const settings = PROVIDER_SETTING_NAMES.map(async (name) => [name, await azureSetting(scope, name)] as const);
    const login = Promise.all(settings).then((entries) => pulumi.secret(JSON.stringify(Object.fromEntries(entries))));
    super("pulumi-nodejs", scope.name, { [LOGIN_KEY]: login }, scope.options(opts));
  }
}

/** A setting of the cluster's explicit azure-native provider, or else of the stack. Unknown counts as not set. */
export async function azureSetting({ parent }: Scope, name: string): Promise<string | undefined> {
  // A provider has each of its arguments as an output, although its class declares none.
  const provider = parent.getProvider("azure-native:hdinsight:Cluster") as
    Record<string, pulumi.Output<string>> | undefined;
  return provider ? (await settle(provider[name])).value : pulumi.runtime.getConfig(`azure-native:${name}`);
}

/**
 * A dynamic resource whose logic is an export of `src/dynamic`.
 *
 * `pulumi.dynamic.Resource` would serialize that logic into state, with the paths of this machine. This stores a stub
 * that loads today's release by name, from the program's folder, when it is called.
 */
export function declareDynamic<Inputs extends Versioned>(
  scope: Scope,
  kind: keyof typeof Logic,
  inputs: { readonly [K in keyof Omit<Inputs, keyof Versioned>]: Leafwise<Inputs[K]> },
  opts: pulumi.CustomResourceOptions & { provider: DynamicProvider },
): pulumi.CustomResource {
  const type = `pulumi-nodejs:dynamic/hdinsight-spark:${kind.replace(/^./, (first) => first.toUpperCase())}`;
  const props = { ...inputs, format: STATE_FORMAT, component: scope.name, __provider: stub(kind) };
  return withShortStacks(() => new DynamicResource(type, scope.name, props, scope.options(opts)));
}

/** The SDK's class is abstract. */
class DynamicResource extends pulumi.CustomResource {}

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
