import type { Problem } from "../../diagnostics";
import type { Survey } from "../../live/existing/survey";
import type { SparkPlan } from "../../plan";
import type { ClusterFacts } from "../facts";
import type { Fit, Hardware } from "../fit";
import type { LiveSettings } from "../settings";
import { type Arguments, ConfigValue, type Program } from "./model";

/** What a program is written from. */
export interface Source {
  readonly survey: Survey;
  readonly facts: ClusterFacts;
  readonly hardware: Hardware;
  readonly settings?: LiveSettings;
  readonly concurrentApps: number;
  readonly gatewayUrl?: string;
}

/** A program with its plan, or why the planner takes no arguments for this cluster. */
export type Draft = Drafted | { readonly problems: readonly Problem[] };

export interface Drafted {
  readonly program: Program;
  readonly fit: Fit;
  /** The plan's keys that it leaves as they are, by type. */
  readonly unmanaged?: Readonly<Record<string, readonly string[]>>;
  /** What the program does not hold, each as a line. */
  readonly leftOut: readonly string[];
  /** The values that its first update overwrites. */
  readonly overwrites: readonly Overwrite[];
}

export interface Overwrite {
  readonly type: string;
  readonly key: string;
  /** Absent if the key is not set today. */
  readonly from?: string;
  readonly to: string;
}

export function planArguments({ sparkVersion, workers, plan }: Fit): Arguments {
  return {
    sparkVersion,
    workers: workers as unknown as Arguments,
    workload: { concurrentApps: plan.concurrentApps },
  };
}

export function gatewayArguments({ survey: { gatewayUser }, gatewayUrl }: Source): Arguments {
  return {
    username: gatewayUser === "admin" ? undefined : gatewayUser,
    password: new ConfigValue("gatewayPassword", "the cluster's login for Ambari"),
    url: gatewayUrl,
  };
}

/** What a plan sets, by type. */
export function plannedValues(plan: SparkPlan): [type: string, values: Readonly<Record<string, string>>][] {
  return [
    ["spark2-defaults", plan.sparkDefaults],
    ["yarn-site", plan.yarnSite],
  ];
}

export function bulleted(heading: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [heading, ...lines.map((line) => `  - ${line}`)];
}
