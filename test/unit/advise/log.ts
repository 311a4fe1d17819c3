// Event logs of made-up applications, in Spark's format. `test/full/advise.test.ts` has logs that Spark itself writes.
const START = 1_700_000_000_000;
export const MIB = 2 ** 20;

export interface Task {
  ms: number;
  shuffle?: number;
  input?: number;
  rows?: number;
  spilled?: number;
  gc?: number;
  /** The `Task End Reason` of one that failed. */
  failure?: object;
}

export const times = (count: number, task: Task): Task[] => Array.from({ length: count }, () => task);

export class Log {
  readonly events: object[] = [];
  private now: number;
  private readonly ids = { stage: 0, task: 0 };
  private readonly slots: number;

  constructor({
    name = "job",
    id = "application_1_1",
    version = "3.3.1",
    executors = 2,
    start = 0,
    settings = {},
  } = {}) {
    this.now = START + start;
    this.slots = 4 * executors;
    this.add("LogStart", { "Spark Version": version });
    this.add("EnvironmentUpdate", {
      "Spark Properties": { "spark.master": "yarn", "spark.executor.memory": "4g", ...settings },
    });
    this.add("ApplicationStart", { "App Name": name, "App ID": id, Timestamp: this.now });
    for (let index = 0; index < executors; index++) {
      const info = { Host: `wn${index}`, "Total Cores": 4 };
      this.add("ExecutorAdded", { Timestamp: this.now, "Executor ID": String(index), "Executor Info": info });
    }
  }

  add(kind: string, fields: object): this {
    this.events.push({ Event: kind.includes(".") ? kind : `SparkListener${kind}`, ...fields });
    return this;
  }

  wait(ms: number): this {
    this.now += ms;
    return this;
  }

  /** A job of one stage, whose tasks each take the slot that is free first. */
  stage(tasks: Task[], info: object = {}, job: object = {}): this {
    const id = this.ids.stage++;
    const stage = { "Stage ID": id, "Stage Attempt ID": 0 };
    const about = {
      ...stage,
      "Stage Name": `save at job.py:${id}`,
      "Number of Tasks": tasks.length,
      "Submission Time": this.now,
      ...info,
    };
    this.add("JobStart", { "Job ID": id, "Submission Time": this.now, "Stage IDs": [id], ...job });
    const free = Array(this.slots).fill(this.now);
    for (const { ms, shuffle = 0, input = 0, rows = 1000, spilled = 0, gc = 0, failure } of tasks) {
      const slot = free.indexOf(Math.min(...free));
      const place = { "Task ID": this.ids.task++, "Executor ID": String(slot >> 2), "Launch Time": free[slot] };
      this.add("TaskEnd", {
        ...stage,
        "Task End Reason": failure ?? { Reason: "Success" },
        "Task Info": { ...place, "Finish Time": (free[slot] += ms) },
        "Task Metrics": {
          ...{ "Executor Run Time": ms, "Executor CPU Time": ms * 3e5, "JVM GC Time": gc },
          ...{ "Memory Bytes Spilled": spilled, "Disk Bytes Spilled": spilled / 4 },
          "Shuffle Read Metrics": { "Remote Bytes Read": shuffle, "Total Records Read": shuffle && rows },
          "Input Metrics": { "Bytes Read": input, "Records Read": input && rows },
        },
      });
    }
    this.now = Math.max(...free);
    this.add("StageCompleted", { "Stage Info": { ...about, "Completion Time": this.now } });
    return this.add("JobEnd", { "Job ID": id, "Completion Time": this.now, "Job Result": { Result: "JobSucceeded" } });
  }

  end(): string {
    this.add("ApplicationEnd", { Timestamp: this.now });
    return this.events.map((event) => `${JSON.stringify(event)}\n`).join("");
  }
}

export const EVEN = times(32, { ms: 5000, shuffle: 50 * MIB });
