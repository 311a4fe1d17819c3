// The pieces that the subjects' schemas are made of.
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { isDeferred, type Shape } from "../diagnostics";

export function input<T>(holds: (value: unknown) => boolean, allowed: string): z.ZodCustom<Input<T>> {
  return z.custom<Input<T>>((value) => isDeferred(value) || holds(value), { error: allowed });
}

/** The compiler holds `shape` to the interface, so that no field of one can be missing from the other. */
export function group<T>(shape: Shape<T>): z.ZodType<T> {
  return z.strictObject(shape as z.ZodRawShape) as z.ZodType<T>;
}

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";

export const isTextInput = (value: unknown): boolean => typeof value === "string" || isDeferred(value);

export const text = input<string>(isText, "text that is not empty");
export const optionalText = z.optional(text);
export const plainText = z.custom<string>(isText, { error: "text that is not empty" });
export const flag = z.optional(z.boolean());

/** For an argument that the planner or the library reader parses itself. */
export function parsedElsewhere<T>(): z.ZodType<T> {
  return z.optional(z.unknown()) as z.ZodType<T>;
}
