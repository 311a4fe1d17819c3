import { parseJson } from "../../common/json";
import { type Fields, fields } from "./fields";

const TASK_END = '{"Event":"SparkListenerTaskEnd",';
const ACCUMULABLES = ',"Accumulables":[';
const TASK_METRICS = ',"Task Metrics":{';

/** The event on a line, or undefined if it holds none. */
export function parseEvent(bytes: Buffer): Fields | undefined {
  const line = bytes.toString().trim();
  if (!line.startsWith("{") || !line.endsWith("}")) return undefined;
  const event = fields(parseTaskEnd(line) ?? parseJson(line));
  return typeof event.Event === "string" ? event : undefined;
}

/**
 * Most of a log is the accumulators of task ends, which their stage's end sums up anyway, so they are cut out before
 * parsing. The marks cannot occur inside a string, where quotes are escaped. A line laid out otherwise is parsed whole.
 */
function parseTaskEnd(line: string): unknown {
  if (!line.startsWith(TASK_END)) return undefined;
  const from = line.indexOf(ACCUMULABLES);
  const to = line.lastIndexOf(TASK_METRICS);
  if (from < 0 || to < from) return undefined;
  const event = fields(parseJson(`${line.slice(0, from)}}${line.slice(to)}`));
  return "Finish Time" in fields(event["Task Info"]) && "Task End Reason" in event ? event : undefined;
}
