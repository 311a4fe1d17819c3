import { resolve } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { shellWord } from "../../ambari-config/shell";
import { PROVEN_SCRIPT_NAME_LENGTH, SCRIPT_NAME } from "../../catalog/naming";
import { holdsCredential } from "../../common/credentials";
import { type TextBlob, textBlob } from "../../libraries";
import type { NodeRole } from "../../live/desired";
import { readTextFile } from "../../text";
import type { Checks } from "../checks";
import { forEachRole, type ManagedCluster, ROLES, type Subject } from "../description";
import { mapInput, resolveInput } from "../inputs";
import { group, input, isTextInput, optionalText, plainText } from "../schema";
import { refuseGen1 } from "./storage/gen1";

/** A kind of node, by its short name or by Azure's. */
export type ScriptRole = "head" | "worker" | "zookeeper" | "headnode" | "workernode" | "zookeepernode";

/** A script that HDInsight runs on the nodes. Give `path` or `uri`. */
export interface ScriptActionArgs {
  /** Letters, digits, spaces, `.`, `-` and `_`, unique in the cluster. An edit applies in place. */
  name: string;
  /**
   * A local file of at most 1 MiB. It is uploaded as UTF-8 with Unix line ends, and runs again when its text changes.
   * An edit applies in place.
   */
  path?: string;
  /**
   * An `https://` address that stays valid for the cluster's life, or a `wasb(s)://` one in an attached account.
   * An edit applies in place.
   */
  uri?: Input<string>;
  /**
   * The script's arguments. Each item of a list arrives as one literal argument; a string is split by the node's
   * shell. Azure shows them to every reader of the cluster, so they are no place for secrets. An edit applies in place.
   * @default none
   */
  parameters?: Input<string> | readonly Input<string>[];
  /**
   * The nodes that run it. An edit applies in place.
   * @default ["head", "worker"]
   */
  roles?: readonly ScriptRole[];
}

/** The script action that stages the libraries. Clusters know it by this name. */
export const STAGING_SCRIPT = "stage-libraries";

export const DEFAULT_ROLES: readonly NodeRole[] = ["headnode", "workernode"];

const MAX_SCRIPT_BYTES = 1024 * 1024;

/** A link that lapses sooner than this is likely to lapse while the cluster still adds workers. */
const SAFE_LINK_YEARS = 5;

/** One of the user's scripts, checked and read. */
export interface UserScript {
  readonly name: string;
  readonly source: { readonly uri: pulumi.Input<string> } | { readonly upload: TextBlob };
  readonly parameters: pulumi.Input<string>;
  readonly roles: readonly NodeRole[];
}

const scriptAction = group<ScriptActionArgs>({
  name: plainText,
  path: z.optional(plainText),
  uri: optionalText,
  parameters: z.optional(
    input<string>(
      (value) => typeof value === "string" || (Array.isArray(value) && value.every(isTextInput)),
      "text or a list of texts",
    ),
  ),
  roles: z.optional(z.array(z.enum(["head", "worker", "zookeeper", "headnode", "workernode", "zookeepernode"])).min(1)),
});

export const scripts: Subject<"scriptActions", ManagedCluster> = {
  schema: { scriptActions: z.optional(z.array(scriptAction)) },

  describe: ({ scripts: all }) => ({
    roles: forEachRole((role) => ({
      scriptActions: all
        .filter(({ roles }) => roles.includes(role))
        .map(({ name, uri, parameters }) => ({ name, uri, parameters })),
    })),
    desired: {
      scripts: Object.fromEntries(all.map(({ name, ...script }) => [name, script])),
      scriptOrder: all.map(({ name }) => name),
    },
  }),
};

export function readScripts(scripts: readonly ScriptActionArgs[], root: string, checks: Checks): UserScript[] {
  const names = new Set([STAGING_SCRIPT]);
  return scripts.flatMap((script, index) => {
    const path = `scriptActions[${index}]`;
    const { name } = script;
    checkName(`${path}.name`, name, names, checks);
    const source = sourceOf(path, script, root, checks);
    const parameters = parametersOf(`${path}.parameters`, script.parameters ?? "", checks);
    return source ? [{ name, source, parameters, roles: rolesOf(script.roles ?? DEFAULT_ROLES) }] : [];
  });
}

function checkName(path: string, name: string, taken: Set<string>, checks: Checks): void {
  checks.name(path, name, SCRIPT_NAME);
  if (taken.has(name.toLowerCase())) checks.refuse("invalid-name", path, `"${name}" is taken by another script.`);
  taken.add(name.toLowerCase());
  if (name.length <= PROVEN_SCRIPT_NAME_LENGTH) return;
  const message = `${path}: Azure is only known to take names of up to ${PROVEN_SCRIPT_NAME_LENGTH} characters.`;
  checks.warn("script-name-long", message, { path });
}

function sourceOf(
  path: string,
  script: ScriptActionArgs,
  root: string,
  checks: Checks,
): UserScript["source"] | undefined {
  if (script.uri !== undefined && script.path === undefined) {
    checks.text(`${path}.uri`, script.uri, (uri) => checkUri(`${path}.uri`, uri, checks));
    return { uri: mapInput<string, string>(script.uri, (uri) => (uri.includes("?") ? pulumi.secret(uri) : uri)) };
  }
  if (script.path === undefined || script.uri !== undefined) {
    checks.refuse("invalid-argument", path, "must have either path or uri.");
    return undefined;
  }
  const file = { path: `${path}.path`, shownAs: script.path, limitBytes: MAX_SCRIPT_BYTES };
  const text = readTextFile(resolve(root, script.path), file, checks)?.replace(/\r\n?/g, "\n");
  if (text === undefined) return undefined;
  if (text.trim() === "") checks.refuse("invalid-argument", file.path, `"${script.path}" is empty.`);
  return { upload: textBlob(`script-${script.name.replace(/[ .]/g, "_")}`, "sh", text) };
}

/** The address is never repeated, because it may be a signed link. */
function checkUri(path: string, uri: string, checks: Checks): void {
  if (refuseGen1(path, uri, checks)) return;
  if (/^abfss?:/i.test(uri)) {
    const message =
      "is an abfs address, which Azure cannot fetch a script from. Give the file as path, or a signed https link.";
    return checks.refuse("script-unreachable", path, message);
  }
  if (!/^(https|wasbs?):\/\/\S+$/i.test(uri) || !URL.canParse(uri)) {
    return checks.refuse(
      "script-unreachable",
      path,
      "must be an https:// or wasb(s):// address. A local file goes in path.",
    );
  }
  if (/^https:\/\/(github\.com\/[^/]+\/[^/]+|gitlab\.com\/.+\/-)\/blob\/(?!.*[?&]raw=)/i.test(uri)) {
    const message = `${path} is the address of a web page about a file. Give that of its Raw button, or the file as path.`;
    checks.warn("script-unreachable", message, { path });
  }
  const expiry = new Date(new URL(uri).searchParams.get("se") ?? NaN);
  const now = new Date();
  if (expiry < now) {
    checks.refuse("script-link-lapses", path, `is a signed link that lapsed on ${day(expiry)}. Sign a new one.`);
  } else if (expiry.getUTCFullYear() < now.getUTCFullYear() + SAFE_LINK_YEARS) {
    checks.warn("script-link-lapses", `${path} lapses on ${day(expiry)}. After that, adding a worker fails.`, { path });
  }
}

function day(date: Date): string {
  return date.toISOString().slice(0, 10);
}

function parametersOf(
  path: string,
  given: NonNullable<ScriptActionArgs["parameters"]>,
  checks: Checks,
): pulumi.Input<string> {
  const parameters = mapInput<string | readonly string[], string>(given as pulumi.Input<string>, (value) =>
    typeof value === "string" ? value : value.map(shellWord).join(" "),
  );
  checks.wait(
    resolveInput(parameters).then(({ isSecret, value = "" }) => {
      if (!isSecret && !holdsCredential(value)) return;
      checks.warn(
        "script-parameters-visible",
        `${path} holds a secret, and Azure shows it to every reader of the cluster.`,
        { path },
      );
    }),
  );
  return parameters;
}

function rolesOf(roles: readonly ScriptRole[]): NodeRole[] {
  return ROLES.filter((role) => roles.some((given) => role.startsWith(given)));
}
