import { SQL_NAME, SQL_SERVER } from "../../catalog/naming";
import { definedEntries } from "../../common/records";
import type { SparkClusterArgs } from "../args/cluster";
import type { DatabaseArgs } from "../args/integrations";
import { RESOURCE_TYPES } from "../../catalog/resource-id";
import { checkLiteral } from "../settings/values";
import type { Checks } from "./checks";

/** The services that the cluster leans on: databases, Key Vault and Azure Monitor. */
export function checkIntegrations(
  { metastores, encryption, monitoring }: Partial<SparkClusterArgs>,
  checks: Checks,
): void {
  const { hive, oozie, ambari } = metastores ?? {};
  for (const [service, database] of definedEntries({ hive, oozie, ambari })) {
    checkDatabase(`metastores.${service}`, database, checks);
    if (ambari === undefined || service === "ambari") continue;
    checks.when([ambari.server, ambari.database, database.server, database.database], (names) => {
      const [ambariServer, ambariDatabase, server, name] = names.map((text) => String(text).toLowerCase());
      if (ambariServer !== server || ambariDatabase !== name) return;
      const message = `is also metastores.${service}.database. Ambari needs an empty database of its own.`;
      checks.refuse("ambari-database-used", "metastores.ambari.database", message);
    });
  }

  checks.resourceId("encryption.key.identityResourceId", encryption?.key?.identityResourceId, RESOURCE_TYPES.identity);
  checks.text("encryption.key.vaultUri", encryption?.key?.vaultUri, (uri, shown) => {
    if (/^https:\/\/[a-z0-9.-]+\/?$/i.test(uri)) return;
    const message = `${shown} must be the vault alone, such as "https://example.vault.azure.net".`;
    checks.refuse("invalid-argument", "encryption.key.vaultUri", message);
  });

  if (monitoring === undefined) return;
  const rule = monitoring.dataCollectionRuleResourceId;
  checks.resourceId("monitoring.workspaceResourceId", monitoring.workspaceResourceId, RESOURCE_TYPES.workspace);
  checks.resourceId("monitoring.dataCollectionRuleResourceId", rule, RESOURCE_TYPES.dataCollectionRule);
  if (rule === undefined) {
    const message =
      "The Azure Monitor agent gathers nothing until a data collection rule is associated with the cluster.";
    checks.warn("monitoring-without-rule", `${message} Set monitoring.dataCollectionRuleResourceId.`);
  }
}

function checkDatabase(path: string, { server, database, username, password }: DatabaseArgs, checks: Checks): void {
  checks.name(`${path}.server`, server, SQL_SERVER);
  checks.name(`${path}.database`, database, SQL_NAME);
  checks.name(`${path}.username`, username, SQL_NAME);
  checks.text(`${path}.password`, password, (value) => checkLiteral(`${path}.password`, value, checks));
}
