import { LIMITS } from "../../plan/limits";
import { EventLogError } from "../error";
import { amount, amounts, type Fields, fields, text } from "./fields";
import { memoryFaultOf } from "./memory-faults";
import type { EventLog, Executor, MemoryFailure, Stage } from "./model";
import { Names } from "./names";
import { Query } from "./queries";
import { readSettings, type Settings } from "./settings";
import { addTask, extend, measure, newStage, UNMEASURED } from "./stages";
import { readTraits } from "./traits";

/** At about 100 bytes a task, these still fit Node's default heap. */
const MAX_TASKS = 10_000_000;
const MAX_STAGES = 1_000_000;

const SQL = "org.apache.spark.sql.execution.ui.";

interface Job {
  readonly settings: Settings;
  readonly query: number | undefined;
}

/** Builds an `EventLog` from events. It expects none of them, in no order. */
export class Collector {
  private identity: Pick<EventLog, "id" | "attempt" | "name"> | undefined;
  private sparkVersion: string | undefined;
  private origin: number | undefined;
  private first = 0;
  private last = 0;
  private ended = false;
  private settings: Settings = {};
  private readonly names = new Names();
  private readonly counts = { jobs: 0, failedJobs: 0, endedTasks: 0, failedTasks: 0 };
  private lastJobId = -1;
  private readonly jobOfStage = new Map<number, Job>();
  private readonly stages = new Map<string, Stage>();
  private readonly running = new Map<unknown, { stage: Stage; start: number; executor?: Executor }>();
  private readonly queries = new Map<number | undefined, Query>();
  private readonly executors = new Map<string, Executor>();
  private readonly memoryFailures: MemoryFailure[] = [];

  add(event: Fields): void {
    switch (event.Event) {
      case "SparkListenerTaskStart":
        return this.startTask(event);
      case "SparkListenerTaskEnd":
        return this.endTask(event);
      case "SparkListenerStageSubmitted":
        return void this.describeStage(fields(event["Stage Info"]));
      case "SparkListenerStageCompleted":
        return this.endStage(fields(event["Stage Info"]));
      case "SparkListenerJobStart":
        return this.startJob(event);
      case "SparkListenerJobEnd":
        return this.endJob(event);
      case "SparkListenerExecutorAdded":
        return this.addExecutor(event);
      case "SparkListenerExecutorRemoved":
        return this.removeExecutor(event);
      case "SparkListenerLogStart":
        return void (this.sparkVersion = /^\d{1,2}\.\d{1,2}(\.\d{1,2})?/.exec(text(event["Spark Version"]))?.[0]);
      case "SparkListenerEnvironmentUpdate":
        return this.readEnvironment(event);
      case "SparkListenerApplicationStart":
        return this.startApplication(event);
      case "SparkListenerApplicationEnd":
        return void (this.ended = this.time(event.Timestamp) !== undefined);
      case `${SQL}SparkListenerSQLExecutionStart`:
      case `${SQL}SparkListenerSQLAdaptiveExecutionUpdate`:
        return this.addPlan(event);
      case `${SQL}SparkListenerDriverAccumUpdates`:
        return this.queries.get(amount(event.executionId))?.addDriverMetrics(event.accumUpdates);
      case `${SQL}SparkListenerSQLExecutionEnd`:
        return void this.queries.delete(amount(event.executionId));
    }
  }

  /** Undefined if no event had a time. */
  finish(): EventLog | undefined {
    if (this.origin === undefined) return undefined;
    for (const { stage, start, executor } of this.running.values()) {
      // Without its end, a task ran until its stage succeeded, or else for as long as the log goes.
      const end = Math.max(start, stage.finishedTasks === undefined && !this.ended ? this.last : stage.end);
      addTask(stage, { start, end, executor, ...UNMEASURED });
    }
    const stages = [...this.stages.values()].filter((stage) => stage.start <= stage.end);
    const ran = new Set(stages.map((stage) => stage.id));
    return {
      ...(this.identity ?? { id: undefined, attempt: undefined, name: undefined }),
      ...this.counts,
      sparkVersion: this.sparkVersion,
      origin: this.origin,
      start: this.first,
      end: this.last,
      ended: this.ended,
      settings: this.settings,
      missingJobs: Math.max(0, this.lastJobId + 1 - this.counts.jobs),
      skippedStages: [...this.jobOfStage.keys()].filter((id) => !ran.has(id)).length,
      stages: stages.sort((a, b) => a.start - b.start),
      executors: [...this.executors.values()],
      memoryFailures: this.memoryFailures,
    };
  }

  /** Spark writes 0 for a time that has not come. */
  private time(value: unknown): number | undefined {
    const absolute = amount(value);
    if (!absolute) return undefined;
    const time = absolute - (this.origin ??= absolute);
    this.first = Math.min(this.first, time);
    this.last = Math.max(this.last, time);
    return time;
  }

  private readEnvironment(event: Fields): void {
    this.settings = readSettings(fields(event["Spark Properties"]));
    for (const group of ["Spark", "Hadoop", "System"]) this.names.learnSecrets(fields(event[`${group} Properties`]));
  }

  private startApplication(event: Fields): void {
    if (this.identity !== undefined) {
      throw new EventLogError("log-unreadable", "holds more than one application. Give each log as a file of its own.");
    }
    this.identity = {
      id: this.names.read(event["App ID"]),
      attempt: this.names.read(event["App Attempt ID"]),
      name: this.names.read(event["App Name"]),
    };
    this.time(event.Timestamp);
  }

  private addExecutor(event: Fields): void {
    const info = fields(event["Executor Info"]);
    const [start, cores] = [this.time(event.Timestamp), amount(info["Total Cores"])];
    if (start === undefined || !cores) return;
    const [id = "", host = ""] = [event["Executor ID"], info.Host].map((value) => this.names.read(value));
    this.executors.set(text(event["Executor ID"]), {
      id,
      host,
      cores: Math.min(Math.ceil(cores), LIMITS.cores.max),
      start,
    });
  }

  private removeExecutor(event: Fields): void {
    const id = text(event["Executor ID"]);
    const [executor, end] = [this.executors.get(id), this.time(event.Timestamp)];
    if (executor !== undefined && end !== undefined) executor.end ??= Math.max(executor.start, end);
    const fault = memoryFaultOf(text(event["Removed Reason"]));
    // An executor that is stopped on purpose exits in the same way, so `killed` counts only where a task failed by it.
    if (fault !== undefined && fault !== "killed") this.memoryFailures.push({ fault, executor: id, lostMs: 0 });
  }

  private startJob(event: Fields): void {
    this.time(event["Submission Time"]);
    this.counts.jobs++;
    this.lastJobId = Math.max(this.lastJobId, amount(event["Job ID"]) ?? -1);
    const properties = fields(event.Properties);
    const job = {
      settings: readSettings(properties, this.settings),
      query: amount(properties["spark.sql.execution.id"]),
    };
    for (const id of amounts(event["Stage IDs"])) this.jobOfStage.set(id, job);
  }

  private endJob(event: Fields): void {
    this.time(event["Completion Time"]);
    const result = fields(event["Job Result"]);
    if (result.Result !== "JobFailed") return;
    const message = text(fields(result.Exception).Message);
    // Adaptive execution cancels the jobs that it no longer needs.
    if (!/^Job \d+ cancelled/.test(message)) this.counts.failedJobs++;
    if (memoryFaultOf(message) === "driver") this.memoryFailures.push({ fault: "driver", lostMs: 0 });
  }

  private addPlan(event: Fields): void {
    const id = amount(event.executionId);
    if (id === undefined) return;
    const query = this.queries.get(id) ?? new Query();
    this.queries.set(id, query);
    query.addPlan(event.sparkPlanInfo);
  }

  private stageOf(event: Fields): Stage | undefined {
    const id = amount(event["Stage ID"]);
    if (id === undefined) return undefined;
    const key = `${id}.${amount(event["Stage Attempt ID"]) ?? 0}`;
    let stage = this.stages.get(key);
    if (stage === undefined) {
      const job = this.jobOfStage.get(id);
      stage = newStage(id, job?.settings ?? this.settings, job?.query !== undefined);
      this.stages.set(key, stage);
      this.checkSize();
    }
    return stage;
  }

  private describeStage(info: Fields): Stage | undefined {
    const stage = this.stageOf(info);
    if (stage === undefined) return undefined;
    stage.name = this.names.read(info["Stage Name"]) ?? "";
    stage.traits = readTraits(info);
    for (const time of [this.time(info["Submission Time"]), this.time(info["Completion Time"])]) {
      if (time !== undefined) extend(stage, time, time);
    }
    return stage;
  }

  private endStage(info: Fields): void {
    const stage = this.describeStage(info);
    if (stage === undefined || "Failure Reason" in info) return;
    stage.finishedTasks = amount(info["Number of Tasks"]) ?? stage.succeededTasks;
    this.queries.get(this.jobOfStage.get(stage.id)?.query)?.describe(stage, info.Accumulables);
  }

  private startTask(event: Fields): void {
    const info = fields(event["Task Info"]);
    const [stage, start] = [this.stageOf(event), this.time(info["Launch Time"])];
    if (stage === undefined || start === undefined) return;
    this.running.set(amount(info["Task ID"]), {
      stage,
      start,
      executor: this.executors.get(text(info["Executor ID"])),
    });
    this.checkSize();
  }

  private endTask(event: Fields): void {
    const [info, reason] = [fields(event["Task Info"]), fields(event["Task End Reason"])];
    const [stage, start, finish] = [
      this.stageOf(event),
      this.time(info["Launch Time"]),
      this.time(info["Finish Time"]),
    ];
    // When an executor is lost, Spark ends its finished tasks a second time, to say that their output is gone.
    if (stage === undefined || start === undefined || reason.Reason === "Resubmitted") return;
    const end = Math.max(start, finish ?? start);
    const succeeded = reason.Reason === "Success";
    this.running.delete(amount(info["Task ID"]));
    this.counts.endedTasks++;
    this.checkSize();
    const executor = text(info["Executor ID"]);
    addTask(
      stage,
      measure(stage, { start, end, executor: this.executors.get(executor) }, succeeded, fields(event["Task Metrics"])),
    );
    if (succeeded) return void stage.succeededTasks++;
    if (reason.Reason === "TaskKilled" || reason.Reason === "TaskCommitDenied") return;

    this.counts.failedTasks++;
    const said = ["Class Name", "Description", "Loss Reason", "Full Stack Trace"].map((key) => text(reason[key]));
    const fault = reason["Exit Caused By App"] === false ? undefined : memoryFaultOf(said.join("\n"));
    if (fault !== undefined) this.memoryFailures.push({ fault, executor, stage, lostMs: end - start });
  }

  private checkSize(): void {
    if (this.counts.endedTasks + this.running.size <= MAX_TASKS && this.stages.size <= MAX_STAGES) return;
    const limit = `${MAX_TASKS / 1e6} million tasks or ${MAX_STAGES / 1e6} million stages`;
    const message = `has more than ${limit}, the limit. Give the start of it, as with "head".`;
    throw new EventLogError("log-too-large", message);
  }
}
