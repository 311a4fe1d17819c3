import type { LiveContext } from "./context";

/** One command on one host, as Ambari reports it for a restart, and Azure passes it on for a script action. */
interface Task {
  host_name?: string;
  role?: string;
  status?: string;
  exit_code?: number;
  stdout?: string;
  stderr?: string;
  output_log?: string;
  error_log?: string;
}

const HOSTS_SHOWN = 3;
const LINES_SHOWN = 12;
const LINE_LENGTH = 400;

/** Indented lines on the failed tasks of an Ambari request, each after a line break. Empty if it names none. */
export function describeFailedTasks(request: unknown, context: LiveContext): string {
  const tasks = ((request as { tasks?: { Tasks?: Task }[] } | undefined)?.tasks ?? []).map(({ Tasks }) => Tasks ?? {});
  const failed = tasks.filter(({ status = "" }) => /FAILED|TIMEDOUT/i.test(status));
  const lines = failed.slice(0, HOSTS_SHOWN).flatMap((task) => {
    const logs = [task.output_log, task.error_log].filter(Boolean).join(" and ");
    return [
      `${task.role ?? "The task"} on ${task.host_name}: ${task.status}${task.exit_code ? `, exit code ${task.exit_code}` : ""}`,
      ...[task.stdout, task.stderr].flatMap((output) => lastLines(context.redact(output ?? ""))),
      ...(logs ? [`  Logs on that host: ${logs}`] : []),
    ];
  });
  if (failed.length > HOSTS_SHOWN) lines.push(`And ${failed.length - HOSTS_SHOWN} more.`);
  return lines.map((line) => `\n  ${line}`).join("");
}

function lastLines(output: string): string[] {
  return output
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== "")
    .slice(-LINES_SHOWN)
    .map((line) => `  | ${line.slice(0, LINE_LENGTH)}`);
}
