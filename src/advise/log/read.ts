import { EventLogError } from "../error";
import { Collector } from "./collector";
import { LineSplitter } from "./lines";
import type { EventLog } from "./model";
import { parseEvent } from "./parse";

/** So many lines with no event, and twice as many as there are events, show that the input is something else. */
const MAX_STRAY_LINES = 1000;

/** Reads the text of a log, however it is cut into chunks. */
export async function readLog(chunks: AsyncIterable<Buffer>): Promise<{ log: EventLog; damagedLines: number }> {
  const collector = new Collector();
  let [events, blank, damaged] = [0, 0, 0];
  let lastIsDamaged = false;
  const lines = new LineSplitter((line) => {
    const event = parseEvent(line);
    if (event !== undefined) {
      collector.add(event);
      events++;
      lastIsDamaged = false;
    } else if (line.length <= 3 && line.toString().trim() === "") {
      blank++;
    } else {
      damaged++;
      lastIsDamaged = true;
    }
    if (blank + damaged > MAX_STRAY_LINES + 2 * events) throw notALog("most of its lines are not Spark's events");
  });
  for await (const chunk of chunks) lines.write(chunk);
  lines.end();

  const log = collector.finish();
  if (log === undefined) {
    if (events > 0) throw new EventLogError("log-unreadable", "ends before the application starts.");
    throw damaged === 0
      ? new EventLogError("log-unreadable", "is empty.")
      : notALog("no line is one of Spark's events");
  }
  // Half a last line is how a log that is cut off ends, and that is reported as such.
  return { log, damagedLines: damaged - Number(lastIsDamaged && !log.ended) };
}

function notALog(reason: string): EventLogError {
  return new EventLogError(
    "log-unreadable",
    `is not a Spark event log: ${reason}. Give a file from spark.eventLog.dir, which has one JSON event on each ` +
      "line. The output of a driver or of YARN will not do.",
  );
}
