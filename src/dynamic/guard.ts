import type { dynamic } from "@pulumi/pulumi";
import { describeWarning, type Warning } from "../diagnostics/findings";
import { checkSignIn } from "../live";
import { changedKeys, ENGINE_DECIDES, surelyChangedKeys } from "./changes";
import { assertReadable } from "./format";
import { type GuardInputs, UNKNOWN } from "./inputs";
import { Log } from "./log";
import { withSession } from "./session";

const AMBARI_DATABASE = ["metastores.ambari.server", "metastores.ambari.database"];

/**
 * Stands just ahead of the cluster. Its diff shows the values that replace a cluster, it says what that costs, and it
 * stops a create that is bound to fail while the old cluster still runs.
 */
export function guard(config: dynamic.Config): dynamic.ResourceProvider<GuardInputs, object> {
  const signIn = async ({ component }: GuardInputs): Promise<{ outs: object }> => {
    await withSession(config, component, checkSignIn);
    return { outs: {} };
  };
  return {
    async check(olds, news) {
      assertReadable(olds);
      if (!("fixed" in (olds as Partial<GuardInputs>))) return { inputs: news };
      const replacing = changedKeys(olds.fixed, news.fixed);
      if (replacing.length > 0 && reusesAmbariDatabase(news, replacing)) {
        return { inputs: news, failures: [usedAmbariDatabase(replacing)] };
      }
      const log = new Log(news.component);
      const warnings = replacing.length > 0 ? [replacement(news, replacing)] : rotations(olds, news);
      for (const warning of warnings) log.warn(warning);
      await log.flush();
      return { inputs: news };
    },
    diff: () => Promise.resolve(ENGINE_DECIDES),
    read: (id, props) => Promise.resolve({ id, props }),
    create: async (inputs) => ({ id: "guard", ...(await signIn(inputs)) }),
    update: (_id, _olds, news) => signIn(news),
  };
}

function reusesAmbariDatabase({ fixed }: GuardInputs, replacing: readonly string[]): boolean {
  const isCertain = replacing.some((path) => fixed[path] !== UNKNOWN);
  return isCertain && AMBARI_DATABASE.every((path) => path in fixed && !replacing.includes(path));
}

function usedAmbariDatabase(replacing: readonly string[]): dynamic.CheckFailure {
  const message =
    `metastores.ambari.database: the edit of ${replacing.join(", ")} replaces the cluster, and a new cluster needs ` +
    "an empty Ambari database. Name a new database in the same update.";
  return { property: "", reason: describeWarning({ code: "ambari-database-used", message }) };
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
    message:
      `The key of the storage account "${account}" has changed, and the running cluster still has the old one. ` +
      'Follow Microsoft\'s "Update Azure storage account access keys in HDInsight cluster", or run `pulumi up ' +
      "--replace` on the cluster, which is then created with the new key.",
  }));
  if (olds.ambariPassword !== news.ambariPassword && news.ambariPassword !== UNKNOWN) {
    warnings.push({
      code: "ambari-password-rotated",
      message:
        "metastores.ambari.password has changed, and no API gives it to a running cluster. On both head nodes, " +
        "put it in the file that server.jdbc.user.passwd names in /etc/ambari-server/conf/ambari.properties, " +
        "then run `sudo ambari-server restart` on the active one.",
    });
  }
  return warnings;
}
