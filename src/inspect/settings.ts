import { isAdditive } from "../ambari-config/additive";
import { findType } from "../live/ambari/type-names";
import { inFamily } from "../ambari-config/types";
import { keysOf, getOwn, withChanges } from "../common/records";
import { isStub } from "../live/ambari/client";
import { isSecret } from "../live/existing/secrets";
import type { Survey } from "../live/existing/survey";
import { parseProperties, trimAsSpark } from "../plan/settings/properties";

type Properties = Readonly<Record<string, string>>;

/** A key that somebody has set, changed or removed. */
export interface CustomSetting {
  /** Spark's and Livy's types are named `spark2-*` and `livy2-*`, as in a program. */
  readonly type: string;
  readonly key: string;
  /** As Ambari stores it. Absent if the key was removed. */
  readonly value?: string;
  /** What HDInsight had set, where that is known. */
  readonly shipped?: string;
  readonly origin: "Ambari" | "create request";
  readonly isSecret: boolean;
}

/** A cluster's settings, and which of them are not HDInsight's own. */
export interface LiveSettings {
  /** The values in force, by a program's name for the type. */
  current(type: string): Properties;
  readonly custom: readonly CustomSetting[];
  /** Types of the create request that no service reads. */
  readonly unreadTypes: readonly string[];
  /** The configuration groups that override settings on some hosts. */
  readonly groups: readonly string[];
}

/** The versions that Ambari writes while it sets a cluster up. */
const SET_UP_TAGS = ["INITIAL", "TOPOLOGY_RESOLVED"];

/** HDInsight's own account in Ambari. Script actions borrow it too, so its edits of Spark's types count as a person's. */
const PLATFORM_USER = "hdinsightwatchdog";

/** Types of a create request that Azure takes for itself. */
const NOT_AMBARI = ["gateway", "ambari-conf", "clusterIdentity"];

/** What Azure writes into the create request from the cluster's storage accounts. */
const FROM_STORAGE = /^fs\.(defaultFS$|azure\.account\.key(provider)?\.)/;

/** Undefined if Ambari could not be read. */
export function readSettings(survey: Survey): LiveSettings | undefined {
  if (survey.ambari === undefined) return undefined;
  const { history } = survey.ambari;
  const current = new Map<string, Properties>();
  const shipped = new Map<string, Properties>();
  for (const { configurations = [], user } of history.filter(({ group_id }) => (group_id ?? -1) === -1)) {
    for (const { type, tag, properties = {} } of configurations) {
      const before = current.get(type);
      if (before === undefined || SET_UP_TAGS.includes(tag)) shipped.set(type, properties);
      else if (user === PLATFORM_USER && !/^(spark|livy)/.test(type)) {
        const changes = changedKeys(before, properties).map((key) => [key, getOwn(properties, key)] as const);
        shipped.set(type, withChanges(shipped.get(type), changes));
      }
      current.set(type, properties);
    }
  }

  const types = [...current.keys()];
  const inForce = types.filter((type) => findType(programName(type), types) === type);
  const custom = inForce.flatMap((type) => customIn(type, current.get(type) ?? {}, shipped.get(type) ?? {}, survey));
  const groups = history.filter((each) => (each.group_id ?? -1) !== -1 && each.is_current);
  return {
    current: (type) => current.get(findType(type, types) ?? type) ?? {},
    custom,
    unreadTypes: keysOf(survey.requested).filter((type) => ![...inForce, ...NOT_AMBARI, "cluster-env"].includes(type)),
    groups: [...new Set(groups.map(({ group_name = "unnamed" }) => group_name))],
  };
}

function programName(type: string): string {
  return inFamily(type, "spark2").replace(/^(spark2|livy2)-log4j.*/, "$1-log4j-properties");
}

/** The stubs that Ambari shows for one password differ from version to version. */
function changedKeys(before: Properties, after: Properties): string[] {
  return keysOf(before, after).filter((key) => {
    const [old, next] = [getOwn(before, key), getOwn(after, key)];
    return old !== next && !(isStub(old) && isStub(next));
  });
}

function customIn(type: string, current: Properties, shipped: Properties, survey: Survey): CustomSetting[] {
  const edited = changedKeys(shipped, current);
  const requested = keysOf(getOwn(survey.requested, type)).filter(
    (key) => getOwn(current, key) !== undefined && !FROM_STORAGE.test(key),
  );
  return [...new Set([...edited, ...requested])].sort().map((key) => {
    const setting = {
      type: programName(type),
      key,
      value: getOwn(current, key),
      shipped: requested.includes(key) ? undefined : getOwn(shipped, key),
      origin: edited.includes(key) ? ("Ambari" as const) : ("create request" as const),
    };
    return { ...setting, isSecret: isSecret(key, addedText(setting) ?? setting.value ?? "", survey.secrets) };
  });
}

/** What was put at the end of a list or a file. Undefined if HDInsight's part was edited too, or the key is no list. */
export function addedText({ type, key, value, shipped = "" }: Omit<CustomSetting, "isSecret">): string | undefined {
  if (value === undefined || !isAdditive(type, key) || !value.startsWith(shipped.trimEnd())) return undefined;
  const added = value.slice(shipped.trimEnd().length);
  if (shipped.trim() !== "" && !/^[\s,:]/.test(added)) return undefined;
  return added.replace(/^[\s,:]+/, "").trimEnd();
}

/** What Spark reads from the line that Ambari writes for a stored value. */
export function asSparkReads(stored: string): string {
  return trimAsSpark(parseProperties(`key ${stored}`)[0]?.value ?? "");
}
