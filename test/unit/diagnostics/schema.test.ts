import { describe, expect, test } from "vitest";
import { z } from "zod";
import { describeProblem, Findings, parse } from "../../../src/diagnostics";

const schema = z.strictObject({
  count: z.int().min(1),
  profile: z.enum(["io", "compute"]).optional(),
  login: z.strictObject({ password: z.string().min(10) }).optional(),
});

function problems(value) {
  const findings = new Findings();
  parse(schema, value, ["workers"], findings);
  return findings.problems.map(describeProblem);
}

describe("a schema's issues as problems", () => {
  test("a number in the place of the same text is told to take quotes", () => {
    const findings = new Findings();
    parse(z.enum(["3.3", "2.4"]), 3.3, ["sparkVersion"], findings);
    expect(findings.problems[0].message).toBe('must be one of "3.3", "2.4", not 3.3. Put it in quotes.');
  });

  test.each([
    [{ count: 1, cuont: 2 }, 'workers.cuont: is not an argument. Did you mean "count"? [unknown-argument]'],
    [{ count: 1, zzz: 2 }, "workers.zzz: is not an argument. Allowed here: count, profile, login. [unknown-argument]"],
    [{}, "workers.count: is required. Give a number. [missing-argument]"],
    [{ count: 0 }, "workers.count: must be at least 1, not 0. [invalid-argument]"],
    [{ count: 1.5 }, "workers.count: must be a whole number, not 1.5. [invalid-argument]"],
    [
      { count: 1, profile: "comput" },
      'workers.profile: must be one of "io", "compute", not "comput". Did you mean "compute"? [invalid-argument]',
    ],
    [
      { count: Promise.resolve(1) },
      "workers.count: must be a plain value, not an Output or a promise: the plan depends on it. [not-plain]",
    ],
  ])("%j", (value, expected) => {
    expect(problems(value)).toEqual([expected]);
  });

  test("a password is not repeated", () => {
    expect(problems({ count: 1, login: { password: "hunter2" } })).toEqual([
      "workers.login.password: must be at least 10 character(s), not this string. [invalid-argument]",
    ]);
  });
});
