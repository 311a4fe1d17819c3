import { createHash } from "node:crypto";
import { HOST_PREFIX_LENGTH } from "../../catalog/naming";

/** Starts with what tells clusters apart, because host names are made from the first six characters. */
export function generatedClusterName(component: string, urn: string, subscriptionId: string): string {
  const [first = 0, ...rest] = createHash("sha256").update(`${subscriptionId}\n${urn}`).digest();
  const prefix = [10 + (first % 26), ...rest.slice(0, HOST_PREFIX_LENGTH - 1).map((byte) => byte % 36)];
  const words = component.toLowerCase().replace(/[^a-z0-9]+/g, "-");
  return `${prefix.map((digit) => digit.toString(36)).join("")}-${words.slice(0, 30)}-spark`.replace(/-+/g, "-");
}

/**
 * A Pulumi name that is still a valid name for a storage account after the provider has added its eight random
 * characters. They keep a new account clear of one that an earlier destroy kept.
 */
export function storageSafeName(component: string, purpose: string): string {
  const letters = component.toLowerCase().replace(/[^a-z0-9]/g, "");
  const hash = createHash("sha256").update(component).digest("hex");
  const stem = letters === component && letters.length <= 11 ? letters : letters.slice(0, 6) + hash.slice(0, 5);
  return stem + purpose;
}

/** In an account that outlives the stack, the anchor's random id keeps a container clear of other stacks' and of kept ones. */
export function containerName(component: string, purpose: string, anchorId: string): string {
  const suffix = createHash("sha256").update(anchorId).digest("hex").slice(0, 8);
  return `${storageSafeName(component, `-${purpose}`)}-${suffix}`;
}
