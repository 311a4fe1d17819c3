import { connectToEngine } from "../common/pulumi-internals";
import { type AcceptedWarning, isAccepted } from "../diagnostics/accept";
import { describeWarning, type Warning } from "../diagnostics/findings";

type Pulumi = typeof import("@pulumi/pulumi");

let connection: Promise<Pulumi> | undefined;

async function connect(): Promise<Pulumi> {
  const pulumi = await import("@pulumi/pulumi");
  connectToEngine(pulumi.runtime, process.argv);
  return pulumi;
}

/** Whose messages these are. */
export interface LogSource {
  readonly component: string;
  readonly accept?: readonly AcceptedWarning[];
}

/** Messages about one cluster, in order. A handler awaits `flush`, because the engine may stop the host at any time after. */
export class Log {
  private sent: Promise<void> = Promise.resolve();

  constructor(private readonly source: LogSource) {}

  progress(line: string): void {
    this.send("info", line);
  }

  warn(warning: Warning): void {
    if (!isAccepted(warning, this.source.accept)) this.send("warn", describeWarning(warning));
  }

  flush(): Promise<void> {
    return this.sent;
  }

  private send(level: "info" | "warn", text: string): void {
    this.sent = this.sent.then(async () => {
      const pulumi = await (connection ??= connect());
      await pulumi.log[level](`${this.source.component}: ${text}`);
    });
  }
}
