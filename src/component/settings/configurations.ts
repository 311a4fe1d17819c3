import { AMBARI_TYPES, inFamily } from "../../ambari-config/types";
import { definedEntries } from "../../common/records";
import { closest, formatPath } from "../../diagnostics";
import { isAdditive } from "../../live";
import type { Settings, SparkClusterArgs } from "../args/cluster";
import type { Checks } from "../checks/checks";
import type { ByType, ClusterSettings } from "./cluster-settings";
import { SPARK_DEFAULTS } from "./spark-defaults";
import { checkKey, checkLiteral, checkNoTemplate, render } from "./values";

const HIVE_OVERRIDE = "spark2-hive-site-override";

/** Types that one argument alone may set. */
const OWNED_TYPES: Readonly<Record<string, string>> = {
  gateway: "gateway",
  "ambari-conf": "metastores.ambari",
  [SPARK_DEFAULTS]: "sparkConf",
};

/** Sorts after every variable's and logger's name, so that a file ends with the text that was given for it whole. */
const LAST_LINE = "~configurations";

/** `hiveSiteOverride` and `configurations`. `taken` names, for a key that another argument sets, that argument. */
export function addConfigurations(
  { hiveSiteOverride, configurations }: Partial<SparkClusterArgs>,
  taken: ByType<string>,
  into: ClusterSettings,
  checks: Checks,
): void {
  const owners = structuredClone(taken);
  const add = (argument: readonly string[], type: string, settings: Settings | undefined): void => {
    for (const [key, value] of definedEntries(settings)) {
      const path = formatPath([...argument, key]);
      const owner = owners[type]?.[key];
      if (owner !== undefined) checks.refuse("setting-owned", path, `is set by ${owner}. Change it there.`);
      (owners[type] ??= {})[key] = formatPath(argument);
      checkKey(path, key, /^[^\s<>&{}"'\\]+$/, "free of spaces, quotes, backslashes and < > & { }", checks);
      const isFile = key === "content";
      checks.scalar(path, value, (text) => (isFile ? checkNoTemplate : checkLiteral)(path, text, checks));
      const text = render(key, value, (plain) => plain);
      if (isFile && isAdditive(type, key)) into.addLine(type, LAST_LINE, text);
      else into.set(type, key, text);
    }
  };

  add(["hiveSiteOverride"], HIVE_OVERRIDE, hiveSiteOverride);
  for (const [given, settings] of definedEntries(configurations)) {
    const type = inFamily(given, "spark2");
    if (checkType(formatPath(["configurations", given]), type, checks)) add(["configurations", given], type, settings);
  }
}

function checkType(path: string, type: string, checks: Checks): boolean {
  if (Object.hasOwn(OWNED_TYPES, type.toLowerCase())) {
    checks.refuse("setting-owned", path, `is set by ${OWNED_TYPES[type.toLowerCase()]}. Change it there.`);
    return false;
  }
  if (AMBARI_TYPES.includes(type)) return true;
  const meant = closest(type.replace(/\.xml$/, ""), AMBARI_TYPES);
  const hint = meant === undefined ? "" : ` Did you mean "${meant}"?`;
  // `hbase-site` and `hive-site` are near, and both real. Only what cannot be a type is refused.
  const isSlip = meant?.replace(/\d|\W/g, "") === type.toLowerCase().replace(/\d|[\W_]|xml$/g, "");
  if (isSlip || !/^[a-z][a-z0-9_.-]*$/.test(type)) {
    checks.refuse("unknown-type", path, `is not an Ambari configuration type.${hint}`);
    return false;
  }
  checks.warn(
    "unknown-type",
    `${path} is not a type that this library knows. If the cluster lacks it, a create can fail late.${hint}`,
  );
  return true;
}
