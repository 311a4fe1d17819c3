/** Who serves the components' own resources: Pulumi's host of dynamic resources in TypeScript, or else our plugin. */
import { DYNAMIC_HOST, dynamicType } from "./pulumi-internals";

const PLUGIN = "hdinsight-spark";

let isPlugin = false;

/** Says that this process is the plugin. */
export function hostInPlugin(): void {
  isPlugin = true;
}

export function isInPlugin(): boolean {
  return isPlugin;
}

/** The provider package of those resources. */
export function hostPackage(): string {
  return isPlugin ? PLUGIN : DYNAMIC_HOST;
}

/** The type under which the plugin serves an export of `src/dynamic`. */
export function pluginType(kind: string): string {
  return `${PLUGIN}:index:${kind.replace(/^./, (first) => first.toUpperCase())}`;
}

/** A resource's type here, and under the other host. With that as an alias, a stack can change its language. */
export function typesOf(kind: string): { readonly own: string; readonly other: string } {
  const [dynamic, plugin] = [dynamicType(kind), pluginType(kind)];
  return isPlugin ? { own: plugin, other: dynamic } : { own: dynamic, other: plugin };
}
