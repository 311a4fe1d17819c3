import { SPARK_DEFAULTS } from "../../ambari-config/types";
import { isAdditive } from "../../ambari-config/additive";
import { AMBARI_TYPES } from "../../ambari-config/types";
import { groupBy } from "../../common/lists";
import { type CustomSetting } from "../settings";
import { type Arguments, unlessEmpty, type Value } from "./model";

const HIVE_OVERRIDE = "spark2-hive-site-override";
const LONGEST_SHOWN = 200;

/** A setting as a program gives it. */
export interface Listed {
  readonly type: string;
  readonly key: string;
  readonly value: Value;
}

/** A setting that a program does not list, and why. */
export interface Unlisted {
  readonly type: string;
  readonly key: string;
  readonly reason: string;
  /** Absent if it is a secret. */
  readonly value?: string;
}

export function unlisted({ type, key, value, isSecret }: CustomSetting, reason: string): Unlisted {
  return { type, key, reason, value: isSecret ? undefined : value };
}

export function describeUnlisted({ type, key, reason, value }: Unlisted): string {
  const shown = value === undefined || value.length > LONGEST_SHOWN ? "" : ` = ${JSON.stringify(value)}`;
  return `${type}: ${key}${shown} (${reason})`;
}

/** The keys that Azure's tools write for an external database. */
export function isMetastoreKey({ type, key }: CustomSetting): boolean {
  if (type === "hive-env" || type === "oozie-env") return /_(database|hostname|existing_mssql)/.test(key);
  return /^(javax\.jdo\.option\.Connection|oozie\.service\.JPAService\.jdbc\.|oozie\.db\.schema\.name$)/.test(key);
}

/** Why no program can give `text` for this setting. Only what is plainly safe to pass through Ambari is listed. */
export function obstacle({ type, key }: CustomSetting, text: string): string | undefined {
  const isFile = key === "content" && isAdditive(type, key);
  if (!AMBARI_TYPES.includes(type)) return "a configuration type that this library does not know";
  if (!/^[a-z][\w.-]*$/i.test(key) || (type === SPARK_DEFAULTS && !/^spark\../.test(key))) return "not a valid key";
  if (/\{[{%#]/.test(text)) return "an Ambari template";
  if (!isFile && /[\r\n]/.test(text)) return "has a line break";
  if (/content$/.test(key) && /[^\s -~]/.test(text)) return "a file with characters outside ASCII";
  return undefined;
}

/** Each setting under the argument that is made for its type. */
export function settingArguments(settings: readonly Listed[]): Arguments {
  const byType = new Map(
    [...groupBy(settings, ({ type }) => type)].map(([type, each]) => [
      type,
      new Map(each.map(({ key, value }) => [key, value])),
    ]),
  );
  return {
    sparkConf: byType.get(SPARK_DEFAULTS),
    hiveSiteOverride: byType.get(HIVE_OVERRIDE),
    configurations: unlessEmpty(
      new Map([...byType].filter(([type]) => ![SPARK_DEFAULTS, HIVE_OVERRIDE].includes(type))),
    ),
  };
}
