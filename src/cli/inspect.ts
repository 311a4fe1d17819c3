import { GATEWAY_URL_RULE, parseGatewayUrl } from "../catalog/gateway";
import { parseResourceId, RESOURCE_TYPES } from "../catalog/resource-id";
import { inspect } from "../inspect";
import { LANGUAGES } from "../inspect/program/print";
import { surveyCluster } from "../inspect/survey";
import { DEFAULT_APPS, LIMITS } from "../plan/limits";
import type { Command } from "./command";
import { renderInspection } from "./inspect-text";
import { printable } from "./terminal";

const EXAMPLE_ID = "/subscriptions/…/resourceGroups/…/providers/Microsoft.HDInsight/clusters/…";

export const command: Command = {
  usage: "RESOURCE_ID [options]",
  description:
    "Reads a running cluster and changes nothing. It reports on standard error what YARN can serve and what needs " +
    "attention, and prints on standard output a program that takes the cluster over. It signs in from the ARM_* " +
    "variables or the Azure CLI, and asks Azure for the gateway's password unless HDINSIGHT_GATEWAY_PASSWORD is set.",
  examples: [
    'inspect "$(az hdinsight show -g data -n etl --query id -o tsv)" > index.ts',
    'inspect "$ID" --language python --apps 2 > __main__.py',
    'inspect "$ID" --rebuild --json',
  ],
  options: {
    language: { value: "NAME", help: `One of ${LANGUAGES.join(", ")}. The default is the first.` },
    rebuild: { help: "Prints the SparkCluster that would replace the cluster, and what it cannot carry over." },
    apps: {
      value: "N",
      help: `Jobs and open notebooks at once. Default: ${DEFAULT_APPS}, or fewer if today's executor count needs that.`,
    },
    "gateway-url": { value: "URL", help: "Where this machine reaches Ambari, such as a private endpoint or a tunnel." },
    "gateway-user": { value: "NAME", help: "The user for Ambari. Default: the one that Azure gives, or admin." },
    json: { help: "Prints the report and the program as JSON." },
  },
  takesPositionals: true,

  async run({ options, positionals, findings, terminal: { out, err } }) {
    const language = options.choice("language", LANGUAGES) ?? LANGUAGES[0];
    const concurrentApps = options.integer("apps", LIMITS.apps);
    const gatewayUrl = options.text("gateway-url");
    if (gatewayUrl !== undefined && !parseGatewayUrl(gatewayUrl))
      options.refuse("gateway-url", `must be ${GATEWAY_URL_RULE}.`);
    const resourceId = positionals[0]?.trim().replace(/\/$/, "") ?? "";
    if (positionals.length !== 1 || parseResourceId(resourceId, RESOURCE_TYPES.cluster) === undefined) {
      const hint = "`az hdinsight list --query [].id -o tsv` lists them.";
      findings.refuse("invalid-option", "RESOURCE_ID", `must be one id of the form ${EXAMPLE_ID}. ${hint}`);
    }
    if (findings.problems.length > 0) return 1;

    const survey = await surveyCluster(
      resourceId,
      { username: options.text("gateway-user"), url: gatewayUrl },
      (line) => err.print(err.paint("dim", printable(line))),
    );
    const rebuild = options.has("rebuild");
    const inspection = inspect(survey, { resourceId, language, rebuild, concurrentApps, gatewayUrl });
    if (options.has("json")) {
      out.print(JSON.stringify(inspection, undefined, 2));
    } else {
      err.print(...renderInspection(inspection, err), "");
      if (inspection.program) out.print(inspection.program.text.trimEnd());
    }
    return inspection.program ? 0 : 1;
  },
};
