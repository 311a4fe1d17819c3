import { isAdditive } from "../../../ambari-config/additive";
import type { SettingsBuilder } from "../../../ambari-config/builder";
import { AMBARI_TYPES, inFamily, SPARK_DEFAULTS } from "../../../ambari-config/types";
import { definedEntries } from "../../../common/records";
import { closest, formatPath } from "../../../diagnostics";
import type { Checks } from "../../checks";
import type { Text, UncheckedCluster } from "../../description";
import type { Settings } from ".";
import { checkFileText, checkKey, checkLiteral, render } from "./values";

const HIVE_OVERRIDE = "spark2-hive-site-override";

/** Types that one argument alone may set. */
const OWNED_TYPES: Readonly<Record<string, string>> = {
  gateway: "gateway",
  "ambari-conf": "metastores.ambari",
  [SPARK_DEFAULTS]: "sparkConf",
};

/** Sorts after every variable's and logger's name, so that a file ends with the text that was given for it whole. */
const LAST_LINE = "~configurations";

/** `hiveSiteOverride` and `configurations`. They come last, so that a key that another argument sets is refused. */
export function addConfigurations({ args, checks }: UncheckedCluster, types: SettingsBuilder<Text>): void {
  const add = (argument: readonly string[], type: string, settings: Settings | undefined): void => {
    for (const [key, value] of definedEntries(settings)) {
      const path = formatPath([...argument, key]);
      const owner = types.sourceOf(type, key);
      if (owner !== undefined) checks.refuse("setting-owned", path, `is set by ${owner}. Change it there.`);
      // Ambari splits a request's keys at each slash, and drops such a key without a word.
      checkKey(path, key, /^[^\s<>&{}"'\\/]+$/, "free of spaces, quotes, slashes and < > & { }", checks);
      const isFile = /(^|_)content$/.test(key);
      checks.scalar(path, value, (text) => (isFile ? checkFileText : checkLiteral)(path, text, checks));
      const text = render(key, value, (plain) => plain);
      if (key === "content" && isAdditive(type, key)) types.addLine(type, LAST_LINE, text, formatPath(argument));
      else types.set(type, key, text, formatPath(argument));
    }
  };

  add(["hiveSiteOverride"], HIVE_OVERRIDE, args.hiveSiteOverride);
  for (const [given, settings] of definedEntries(args.configurations)) {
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
    { path },
  );
  return true;
}
