import { z } from "zod";
import type { LiveContext } from "./context";

/** One command on one host, as Ambari reports it for a restart, and Azure passes it on for a script action. */
const task = z.object({
  request_id: z.coerce.number().optional(),
  host_name: z.string().nullish(),
  role: z.string().nullish(),
  status: z.string().nullish(),
  exit_code: z.number().nullish(),
  stdout: z.string().nullish(),
  stderr: z.string().nullish(),
  output_log: z.string().nullish(),
  error_log: z.string().nullish(),
});

const withTasks = z.object({ tasks: z.array(z.object({ Tasks: task })) });

export function tasksOf(request: unknown): z.infer<typeof task>[] {
  return withTasks.safeParse(request).data?.tasks.map(({ Tasks }) => Tasks) ?? [];
}

const HOSTS_SHOWN = 3;
const LINES_SHOWN = 12;
const LINE_LENGTH = 400;

/** Indented lines on the failed tasks of an Ambari request, each after a line break. Empty if it names none. */
export function describeFailedTasks(request: unknown, context: LiveContext): string {
  const having = (pattern: RegExp): z.infer<typeof task>[] =>
    tasksOf(request).filter(({ status }) => pattern.test(status ?? ""));
  // A task is aborted when its host is lost, but also when another has failed.
  const failed = [...having(/FAILED|TIMEDOUT/i), ...having(/ABORTED/i)];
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
