import { SPARK_DEFAULTS } from "../../ambari-config/types";
import { isAdditive } from "../../ambari-config/additive";
import { append } from "../../common/lists";
import { getOwn } from "../../common/records";
import { encodeProperty } from "../../plan/settings";
import { fitPlan, type Hardware } from "../fit";
import { addedText, asSparkReads, type CustomSetting } from "../settings";
import { bulleted, type Draft, gatewayArguments, type Overwrite } from "./draft";
import { planArguments, plannedValues, type Source } from "./draft";
import { unlessEmpty } from "./model";
import { describeUnlisted, isMetastoreKey, obstacle, settingArguments, unlisted } from "./settings";

/**
 * The `ExistingSparkCluster` for a cluster. A custom setting is listed if the component would write back the very
 * same text. Any other is left out, and so stays as it is: the component touches only the keys that it is given.
 */
export function takeOverProgram(source: Source): Draft {
  const { survey, facts, settings } = source;
  const custom = settings?.custom ?? [];
  const reasons = new Map(custom.map((setting) => [setting, whyUnlisted(setting)]));
  const sparkConf = custom
    .filter((setting) => setting.type === SPARK_DEFAULTS && !reasons.get(setting))
    .map(({ key, value = "" }) => [key, asSparkReads(value)] as const);

  // YARN keeps the memory that it has, if the planner takes that.
  const yarnMemoryMiB = Number(settings?.current("yarn-site")["yarn.nodemanager.resource.memory-mb"]);
  const asToday: Hardware = { ...source.hardware, workers: { ...source.hardware.workers, yarnMemoryMiB } };
  let fit = fitPlan(asToday, source.concurrentApps, Object.fromEntries(sparkConf));
  if ("problems" in fit) fit = fitPlan(source.hardware, source.concurrentApps, Object.fromEntries(sparkConf));
  if ("problems" in fit) return fit;
  const { plan, refused } = fit;

  for (const setting of custom) {
    const { type, key } = setting;
    if (type === SPARK_DEFAULTS && refused.has(key)) reasons.set(setting, "a program would be refused this value");
    if (type === "yarn-site" && key in plan.yarnSite) reasons.delete(setting);
  }
  const listed = custom.filter((setting) => reasons.has(setting) && !reasons.get(setting));

  // Without both of its sources, a value that was set by hand cannot be told from HDInsight's.
  const knowsCustom = settings !== undefined && survey.requested !== undefined;
  const unmanaged = new Map<string, string[]>();
  const overwrites: Overwrite[] = [];
  for (const [type, values] of plannedValues(plan)) {
    for (const [key, to] of Object.entries(values)) {
      const from = getOwn(settings?.current(type), key);
      if (from === encodeProperty(to)) continue;
      const isCustom = custom.some((setting) => setting.type === type && setting.key === key);
      if (type !== SPARK_DEFAULTS || isCustom || !knowsCustom) append(unmanaged, type, key);
      else overwrites.push({ type, key, from, to });
    }
  }

  const leftOut = [...reasons].flatMap(([setting, reason]) => {
    if (!reason) return [];
    const added = addedText(setting);
    const shown = setting.key === "content" || added !== undefined ? { ...setting, value: added } : setting;
    return [describeUnlisted(unlisted(shown, reason))];
  });
  const args = {
    resourceId: facts.resourceId,
    ...planArguments(fit),
    gateway: gatewayArguments(source),
    ...settingArguments(
      listed.map(({ type, key, value = "" }) => ({
        type,
        key,
        value: type === SPARK_DEFAULTS ? asSparkReads(value) : value,
      })),
    ),
    unmanaged: unlessEmpty(unmanaged),
  };
  const notes = [
    "Whatever is not named here stays as it is, tags and persisted scripts included.",
    'An update restarts the services whose settings it changes, unless restart is "deferred".',
    ...bulleted("These were set by hand and stay on the cluster:", leftOut),
  ];
  const hints = {
    ...(fit.workers.yarnMemoryMiB !== undefined && {
      workers:
        "yarnMemoryMiB is what YARN has per worker today. Delete it to let the plan choose, which restarts YARN.",
    }),
    unmanaged: knowsCustom
      ? "These keep today's values. Delete a key to let the plan set it; one of yarn-site restarts YARN."
      : "It is not known which values were set by hand, so the plan changes none. Take out those that it may.",
  };
  return {
    program: { component: "ExistingSparkCluster", name: facts.name, args, notes, hints },
    fit,
    unmanaged: Object.fromEntries(unmanaged),
    leftOut,
    overwrites,
  };
}

function whyUnlisted(setting: CustomSetting): string | undefined {
  const { type, key, value } = setting;
  if (value === undefined) return "removed";
  if (setting.isSecret) return "may be a secret";
  if (isMetastoreKey(setting)) return "part of a metastore";
  if (isAdditive(type, key)) return addedText(setting) === undefined ? "edited" : "added to HDInsight's value";
  const isRespelt = type === SPARK_DEFAULTS && encodeProperty(asSparkReads(value)) !== value;
  return obstacle(setting, value) ?? (isRespelt ? "would be written with other escapes" : undefined);
}
