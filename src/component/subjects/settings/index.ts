import { type Input, type Output, output } from "@pulumi/pulumi";
import * as z from "zod";
import { inFamily, SPARK_DEFAULTS } from "../../../ambari-config/types";
import { mapValues } from "../../../common/records";
import { encodeProperty } from "../../../plan/settings";
import { type AmbariSettings, CONFIGURATIONS_PATH, type ManagedCluster, type Subject } from "../../description";
import { isScalar } from "../../inputs";
import { input, optionalText } from "../../schema";
import { addConfigurations } from "./configurations";
import { addEnvironment, addLogLevels, addMetrics } from "./spark-files";
import { addThriftSettings } from "./thrift";
import { render } from "./values";

/** Settings by key. A secret value stays secret, and so does a plain one under a key that looks like a credential. */
export type Settings = Readonly<Record<string, Input<string | number | boolean> | bigint>>;

/** A Log4j level, in either letter case. */
export type LogLevel =
  | ("ALL" | "TRACE" | "DEBUG" | "INFO" | "WARN" | "ERROR" | "FATAL" | "OFF")
  | ("all" | "trace" | "debug" | "info" | "warn" | "error" | "fatal" | "off");

const values = z.record(
  z.string(),
  z.optional(input<string>(isScalar, "text, a number or a boolean")),
) as z.ZodType<Settings>;

type Key = "sparkEnv" | "logLevels" | "metrics" | "hiveSiteOverride" | "configurations" | "restart" | "configPrefix";

/** The user's own settings, and the way of every subject's settings into the request and to the reconciler. */
export const settings: Subject<Key, ManagedCluster> = {
  schema: {
    sparkEnv: z.optional(values),
    logLevels: z.optional(z.record(z.string(), optionalText) as z.ZodType<Record<string, Input<LogLevel>>>),
    metrics: z.optional(values),
    hiveSiteOverride: z.optional(values),
    configurations: z.optional(z.record(z.string(), z.optional(values)) as z.ZodType<Record<string, Settings>>),
    restart: z.optional(z.enum(["automatic", "deferred"])),
    configPrefix: z.optional(z.enum(["spark2", "spark3"])),
  },

  configure(cluster, ambari) {
    const { types, sparkDefaults } = ambari;
    for (const [key, value] of Object.entries(sparkDefaults)) {
      types.set(SPARK_DEFAULTS, key, render(key, value, encodeProperty), "sparkConf");
    }
    for (const add of [addEnvironment, addLogLevels, addMetrics, addConfigurations]) add(cluster, types);
    addThriftSettings(cluster, ambari);
  },

  describe({ args: { restart = "automatic", configPrefix = "spark2" }, ambari: { types } }) {
    const sent = Object.entries(types.forCreateRequest()).map(
      ([type, all]) => [inFamily(type, configPrefix), all] as const,
    );
    return {
      request: { properties: { clusterDefinition: { configurations: Object.fromEntries(sent) } } },
      desired: { settings: types.settings, additions: types.additions, restart },
      managed: Object.entries(types.settings).flatMap(([type, all]) =>
        Object.keys(all).map((key) => ({
          path: [...CONFIGURATIONS_PATH, inFamily(type, configPrefix), key],
          argument: types.sourceOf(type, key) ?? "configurations",
        })),
      ),
    };
  },
};

/** Spark's properties without the escapes that they need on the way. */
export function asSparkReads({ sparkDefaults }: AmbariSettings): Output<Record<string, string>> {
  return output(mapValues(sparkDefaults, (value, key) => render(key, value, (text) => text)));
}
