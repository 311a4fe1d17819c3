import * as pulumi from "@pulumi/pulumi";
import { isDeferred } from "../diagnostics";

/** A tree whose leaves may be `Input`s while its shape is plain, so that each secret and unknown stays at its leaf. */
export type Leafwise<T> = unknown extends T
  ? unknown
  : T extends string | number | boolean | undefined
    ? pulumi.Input<T>
    : pulumi.Input<{ readonly [K in keyof T]: Leafwise<T[K]> }>;

export type Resolved<T> = { readonly isSecret: boolean } & (
  { readonly isKnown: true; readonly value: pulumi.Unwrap<T> } | { readonly isKnown: false; readonly value?: undefined }
);

/** Waits for an input. Unlike `apply`, this also finishes for a value that a preview cannot know. */
export async function resolveInput<T>(input: pulumi.Input<T>): Promise<Resolved<T>> {
  let seen: { value: pulumi.Unwrap<T> } | undefined;
  const applied = pulumi.output(input).apply((value) => void (seen = { value }));
  const isSecret = await pulumi.isSecret(applied);
  return seen === undefined ? { isKnown: false, isSecret } : { isKnown: true, isSecret, value: seen.value };
}

/** `apply` that leaves a plain value plain. */
export function mapInput<From, To>(
  input: pulumi.Input<From>,
  change: (value: From) => pulumi.Input<To>,
): pulumi.Input<To> {
  if (!containsDeferred(input)) return change(input as From);
  return pulumi.output(input).apply((value) => change(value as From)) as pulumi.Output<To>;
}

export function containsDeferred(value: unknown): boolean {
  if (isDeferred(value)) return true;
  return typeof value === "object" && value !== null && Object.values(value).some(containsDeferred);
}

export function isScalar(value: unknown): value is string | number | boolean | bigint {
  return typeof value === "number" ? Number.isFinite(value) : ["string", "boolean", "bigint"].includes(typeof value);
}

/** `input`, once `resource` is done. A URN is known in a preview, so this makes nothing unknown. */
export function waitingFor(resource: pulumi.Resource | undefined, input: pulumi.Input<string>): pulumi.Output<string> {
  return pulumi.all([input, resource?.urn]).apply(([value]) => value);
}

/** For ids and names in which Azure ignores letter case. */
export function lowerCase(input: pulumi.Input<string>): pulumi.Input<string> {
  return mapInput(input, (text) => String(text).toLowerCase());
}
