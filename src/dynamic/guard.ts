import type { dynamic } from "@pulumi/pulumi";
import { ENGINE_DECIDES, UNKNOWN } from "../common/pulumi-internals";
import { describeWarning, type Warning } from "../diagnostics/findings";
import { checkSignIn, preflight } from "../live";
import { changedKeys, surelyChangedKeys } from "./changes";
import { type GuardInputs, REPLACED_FOR } from "./inputs";
import { Log } from "./log";
import { assertReadable, migrateCreateOnly } from "./migrate";
import { withSession } from "./session";

const AMBARI_DATABASE = ["metastores.ambari.server", "metastores.ambari.database"];

/** The replacements that Azure was just asked about. The engine checks each once more, without the old inputs. */
const asked = new Set<string>();

/**
 * Decides whether the cluster is replaced. It stores the create-only values and is replaced when today's differ, and
 * the cluster is replaced with it. So its diff shows why, and it can stop the update while the old cluster still runs.
 */
export function guard(config: dynamic.Config): dynamic.ResourceProvider<GuardInputs, object> {
  const signIn = async (inputs: GuardInputs): Promise<{ outs: object }> => {
    await withSession(config, inputs, checkSignIn);
    return { outs: {} };
  };
  return {
    async check(olds, news) {
      assertReadable(olds);
      const { accept, create, transformReturns, ...inputs } = news;
      const key = JSON.stringify(create);
      if (!("fixed" in (olds as Partial<GuardInputs>))) {
        return { inputs, failures: asked.delete(key) ? [] : asFailures(await askAzure(config, news)) };
      }
      const changed = changedKeys(migrateCreateOnly(olds.fixed, olds.format, news.fixed), news.fixed);
      const unapplied = unappliedEdits(olds, news, changed);
      const replacing = changed.filter((path) => !unapplied.includes(path));
      const found =
        replacing.length > 0 ? [...obstacles(olds, news, replacing), ...(await askAzure(config, news, olds))] : [];
      if (found.length > 0) return { inputs, failures: asFailures(found) };
      if (replacing.length > 0) asked.add(key);

      const log = new Log(news);
      const warnings = replacing.length > 0 ? [replacement(news, replacing)] : rotations(olds, news);
      const lacking = replacing.length > 0 ? [] : unapplied.filter((path) => path in news.fixed);
      for (const warning of [...warnings, ...(lacking.length > 0 ? [neverApplied(lacking)] : [])]) log.warn(warning);
      await log.flush();
      return {
        inputs: {
          ...inputs,
          ...(replacing.length > 0 && { [REPLACED_FOR]: replacing }),
          ...(lacking.length > 0 && { unapplied: lacking }),
        },
      };
    },
    diff: () => Promise.resolve(ENGINE_DECIDES),
    read: (id, props) => Promise.resolve({ id, props }),
    create: async (inputs) => ({ id: "guard", ...(await signIn(inputs)) }),
    update: (_id, _olds, news) => signIn(news),
  };
}

/** An upgrade alone replaces no cluster, also where it makes a transform take effect that was ignored so far. */
function unappliedEdits(olds: GuardInputs, news: GuardInputs, changed: readonly string[]): readonly string[] {
  if (olds.format !== 1) return olds.unapplied ?? [];
  return news.transformReturns ? changed.filter((path) => path.startsWith("transform.") && !(path in olds.fixed)) : [];
}

function neverApplied(paths: readonly string[]): Warning {
  const message =
    `The running cluster lacks ${paths.join(", ")}: the release that made it ignored what a transform returns. Its ` +
    "next replacement applies that. To have it now, run `pulumi up --replace` on the component's Guard.";
  return { code: "transform-ignored", path: "transform.cluster", message };
}

function asFailures(found: readonly Warning[]): dynamic.CheckFailure[] {
  return found.map((each) => ({ property: "", reason: describeWarning(each) }));
}

/** What Azure has against the create. A preview that does not know the region or the name yet leaves it to the update. */
async function askAzure(config: dynamic.Config, news: GuardInputs, olds?: GuardInputs): Promise<Warning[]> {
  const { create } = news;
  if (create === undefined || [create.subscriptionId, create.location, create.clusterName].includes(UNKNOWN)) return [];
  const stored = (name: string): string => String(olds?.fixed[`transform.cluster: ${name}`] ?? olds?.fixed[name]);
  const replaced = olds && { resourceGroupName: stored("resourceGroupName"), clusterName: stored("clusterName") };
  return (await withSession(config, news, (session) => preflight(create, replaced, session))).result;
}

/** Why a replacement that is certain could not succeed. */
function obstacles(olds: GuardInputs, news: GuardInputs, replacing: readonly string[]): Warning[] {
  if (replacing.every((path) => news.fixed[path] === UNKNOWN)) return [];
  const edit = `the edit of ${replacing.join(", ")} replaces the cluster`;
  const found: Warning[] = [];
  if (AMBARI_DATABASE.every((path) => path in news.fixed && !replacing.includes(path))) {
    const message =
      `metastores.ambari.database: ${edit}, and a new cluster needs an empty Ambari database. ` +
      "Name a new database in the same update.";
    found.push({ code: "ambari-database-used", message });
  }
  if ((olds.retained || news.retained) && !replacing.includes("clusterName")) {
    const message =
      `retainOnDelete: ${edit}, and the old one would be kept under the name that the new one needs. First deploy ` +
      "without retainOnDelete and with nothing else changed, then make this edit. Storage is kept without that option.";
    found.push({ code: "cluster-retained", message });
  }
  return found;
}

function replacement({ fixed }: GuardInputs, replacing: readonly string[]): Warning {
  const fields = replacing.map((path) => (fixed[path] === UNKNOWN ? `${path} (not known yet)` : path));
  const tables = "metastores.hive.server" in fixed ? "" : " Tables in the built-in Hive metastore are lost.";
  return {
    code: "cluster-replaced",
    message:
      `The edit of ${fields.join(", ")} replaces the cluster. It is deleted first, so running jobs end and it is ` +
      `down for about half an hour. Files in storage are kept.${tables}`,
  };
}

function rotations(olds: GuardInputs, news: GuardInputs): Warning[] {
  const warnings = surelyChangedKeys(olds.storageKeys, news.storageKeys).map((account): Warning => ({
    code: "storage-key-rotated",
    path: "storage",
    message:
      `The key of the storage account "${account}" has changed, and the running cluster still has the old one. ` +
      'Follow Microsoft\'s "Update Azure storage account access keys in HDInsight cluster", or run `pulumi up ' +
      "--replace` on the cluster, which is then created with the new key.",
  }));
  if (olds.ambariPassword !== news.ambariPassword && news.ambariPassword !== UNKNOWN) {
    warnings.push({
      code: "ambari-password-rotated",
      path: "metastores.ambari.password",
      message:
        "metastores.ambari.password has changed, and no API gives it to a running cluster. On both head nodes, " +
        "put it in the file that server.jdbc.user.passwd names in /etc/ambari-server/conf/ambari.properties, " +
        "then run `sudo ambari-server restart` on the active one.",
    });
  }
  return warnings;
}
