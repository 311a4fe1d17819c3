import { describeWarning, type Warning } from "../diagnostics/findings";

type Pulumi = typeof import("@pulumi/pulumi");

let connection: Promise<Pulumi> | undefined;

/**
 * The host of dynamic providers does not connect the SDK to the engine, so a warning would arrive as plain output.
 * Like every plugin it gets the engine's address as an argument.
 */
async function connect(): Promise<Pulumi> {
  const pulumi = await import("@pulumi/pulumi");
  const engine = process.argv.findLast((argument) => /^[\w.]+:\d+$/.test(argument));
  if (engine !== undefined) pulumi.runtime.resetOptions("", "", 1, engine, "", false, "");
  return pulumi;
}

/** Messages about one cluster, in order. A handler awaits `flush`, because the engine may stop the host at any time after. */
export class Log {
  private sent: Promise<void> = Promise.resolve();

  constructor(private readonly component: string) {}

  progress(line: string): void {
    this.send("info", line);
  }

  warn(warning: Warning): void {
    this.send("warn", describeWarning(warning));
  }

  flush(): Promise<void> {
    return this.sent;
  }

  private send(level: "info" | "warn", text: string): void {
    this.sent = this.sent.then(async () => {
      const pulumi = await (connection ??= connect());
      await pulumi.log[level](`${this.component}: ${text}`);
    });
  }
}
