import { beforeAll, describe, expect, it } from "vitest";
import { meetNewcomer, twoQueues } from "./spark-on-yarn/newcomer";
import { findRuntimes } from "./spark-on-yarn/tools";

/** For each last digit: 8,000 numbers, ten apart. */
const SUMS = Array.from({ length: 10 }, (_, digit) => 8000 * digit + (10 * 7999 * 8000) / 2);

const runtimes = findRuntimes();

describe.skipIf(!runtimes)("a Spark job that borrows on real YARN, and meets a newcomer", () => {
  let met: Awaited<ReturnType<typeof meetNewcomer>>;

  beforeAll(async () => {
    met = await meetNewcomer(twoQueues(true), runtimes.javaHome);
  });

  it("has the whole cluster while it is alone, and then its half", () => {
    expect([met.alone, met.together]).toEqual([4, [2, 2]]);
  });

  it("loses two executors to preemption, with their tasks and their shuffle files", () => {
    expect(met.first.losses).toEqual([expect.stringContaining("preempted"), expect.stringContaining("preempted")]);
    expect(met.first.failedTasks).toBeGreaterThanOrEqual(2);
    expect(met.first.finishedMapTasks).toBeGreaterThan(8);
  });

  it("finishes with the right answer, and so does the newcomer", () => {
    expect(met.first.answer).toEqual(SUMS);
    expect(met.newcomer).toEqual({ answer: SUMS, losses: [], failedTasks: 0, finishedMapTasks: 8 });
  });
});
