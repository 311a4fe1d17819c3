import { describeApplication, describeGaps } from "./application";
import { decode } from "./decode";
import { Damage } from "./decode/damage";
import { EventLogError } from "./error";
import { findAll } from "./findings";
import { readLog } from "./log/read";
import { whatIf } from "./replay";
import type { Advice, LogContent } from "./result";
import { describeRun } from "./run";
import { drawTimeline } from "./timeline";

export type { Profile, QueueArgs, SettingValue, Strategy, WorkloadArgs } from "../plan/args";
export { EventLogError } from "./error";
export type * from "./result";
export { adviseWorkload } from "./workload";

const NEWLINE = Buffer.from("\n");

/**
 * Finds what cost one Spark application time, and the arguments that would cure it. It opens no file and no connection.
 *
 * @param files - The content of its event log, or of each file of a rolling log in order.
 * @throws {@link EventLogError} if that is no event log, or is past a limit.
 */
export async function advise(...files: LogContent[]): Promise<Advice> {
  let damagedFiles = 0;
  async function* text(): AsyncGenerator<Buffer> {
    for (const file of files) {
      try {
        yield* decode(file);
      } catch (error) {
        if (!(error instanceof Damage)) throw error;
        damagedFiles++;
      }
      yield NEWLINE;
    }
  }
  const { log, damagedLines } = await readLog(text()).catch((error: unknown) => {
    if (damagedFiles === 0 || !(error instanceof EventLogError) || error.code !== "log-unreadable") throw error;
    throw new EventLogError("log-unreadable", "is compressed, and damaged near its start. Fetch it again.");
  });
  const run = describeRun(log);
  const replayed = whatIf(run);
  const findings = findAll(run, replayed);
  return {
    application: describeApplication(run),
    findings,
    whatIf: replayed,
    notes: describeGaps(run, { lines: damagedLines, files: damagedFiles }),
    timeline: drawTimeline(run, findings),
  };
}
