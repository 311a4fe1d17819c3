import { expect, test } from "vitest";
import { declare } from "./mocks";

const frames = ({ stack }) => stack.split("\n").filter((line) => /^\s+at /.test(line));

test("a program's limit on stack traces holds in its transforms, and after the component", async () => {
  const limit = Error.stackTraceLimit;
  let inTransform;
  await declare({ transform: { cluster: () => void (inTransform = Error.stackTraceLimit) } });
  expect(limit).toBeGreaterThan(1);
  expect([inTransform, Error.stackTraceLimit]).toEqual([limit, limit]);
});

test("an error inside a child's constructor names where it was thrown, and the limit returns", async () => {
  const limit = Error.stackTraceLimit;
  function refuse() {
    throw new Error("Refused by a transformation.");
  }
  const cluster = (_args, opts) => void (opts.transformations = [refuse]);
  const error = await declare({ transform: { cluster } }).catch((thrown) => thrown);
  expect(frames(error)).toEqual([expect.stringContaining("refuse")]);
  expect(Error.stackTraceLimit).toBe(limit);
});
