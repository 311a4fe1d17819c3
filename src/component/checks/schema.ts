import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { type Findings, isDeferred, parseFields } from "../../diagnostics";
import type { SparkClusterArgs } from "../args/cluster";
import type { Transform } from "../args/transform";
import { isScalar } from "../inputs";

function input<T>(holds: (value: unknown) => boolean, allowed: string): z.ZodCustom<Input<T>> {
  return z.custom<Input<T>>((value) => isDeferred(value) || holds(value), { error: allowed });
}

function optionals<Fields extends Record<string, z.ZodType>>(
  fields: Fields,
): z.ZodObject<{ -readonly [K in keyof Fields]: z.ZodOptional<Fields[K]> }, z.core.$strict> {
  return z.strictObject(fields).partial();
}

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isTextInput = (value: unknown): boolean => typeof value === "string" || isDeferred(value);

const text = input<string>(isText, "text that is not empty");
const plainText = z.custom<string>(isText, { error: "text that is not empty" });
const settings = z.record(z.string(), z.optional(input<string>(isScalar, "text, a number or a boolean")));
const callback = z.custom<Transform<unknown>>((value) => typeof value === "function", { error: "a function" });
const node = optionals({ vmSize: plainText });
const kind = z.enum(["gen2", "blob"]);
const database = z.strictObject({ server: text, database: text, username: text, password: text });

/** The planner and the library reader check their own arguments. */
const checkedElsewhere = z.optional(z.any());

const SCHEMAS = {
  resourceGroupName: text,
  location: z.optional(text),
  clusterName: z.optional(text),
  sparkVersion: checkedElsewhere,
  head: z.optional(node),
  workers: checkedElsewhere,
  zookeeper: z.optional(node),
  workload: checkedElsewhere,
  sparkConfFiles: checkedElsewhere,
  sparkConf: checkedElsewhere,
  sparkEnv: z.optional(settings),
  logLevels: z.optional(z.record(z.string(), z.optional(text))),
  metrics: z.optional(settings),
  hiveSiteOverride: z.optional(settings),
  configurations: z.optional(z.record(z.string(), z.optional(settings))),
  restart: z.optional(z.enum(["automatic", "deferred"])),
  configPrefix: z.optional(z.enum(["spark2", "spark3"])),
  libraries: z.optional(z.record(z.string(), z.unknown())),
  scriptActions: z.optional(
    z.array(
      z.strictObject({
        name: plainText,
        ...optionals({
          path: plainText,
          uri: text,
          parameters: input<string>(
            (value) => typeof value === "string" || (Array.isArray(value) && value.every(isTextInput)),
            "text or a list of texts",
          ),
          roles: z.array(z.enum(["head", "worker", "zookeeper", "headnode", "workernode", "zookeepernode"])).min(1),
        }).shape,
      }),
    ),
  ),
  storage: z.optional(
    optionals({
      kind,
      accountResourceId: text,
      container: text,
      identityResourceId: text,
      additional: z.array(
        z.strictObject({
          accountResourceId: text,
          ...optionals({ container: text, kind }).shape,
        }),
      ),
      separateStaging: z.boolean(),
      deleteOnDestroy: z.boolean(),
    }),
  ),
  gateway: z.strictObject({ password: text, ...optionals({ username: text, url: text }).shape }),
  ssh: optionals({
    username: text,
    publicKeys: input<string[]>(
      (value) => Array.isArray(value) && value.length > 0 && value.every(isTextInput),
      "a list of one or more public keys",
    ),
    password: text,
  }),
  network: z.optional(
    z.strictObject({
      subnetResourceId: text,
      ...optionals({
        connection: z.enum(["inbound", "outbound"]),
        privateLink: z.boolean(),
        privateLinkConfigurations: z.array(
          z.strictObject({
            name: plainText,
            groupId: plainText,
            ipConfigurations: z
              .array(
                z.strictObject({
                  name: plainText,
                  ...optionals({ privateIpAddress: text, subnetResourceId: text }).shape,
                }),
              )
              .min(1),
          }),
        ),
      }).shape,
    }),
  ),
  zone: z.optional(z.enum(["1", "2", "3"])),
  metastores: z.optional(optionals({ hive: database, oozie: database, ambari: database })),
  encryption: z.optional(
    optionals({
      atHost: z.boolean(),
      inTransit: z.boolean(),
      key: z.strictObject({
        vaultUri: text,
        name: text,
        version: text,
        identityResourceId: text,
        algorithm: z.optional(z.enum(["RSA-OAEP", "RSA-OAEP-256", "RSA1_5"])),
      }),
    }),
  ),
  computeIsolation: z.optional(optionals({ hostSku: text })),
  monitoring: z.optional(z.strictObject({ workspaceResourceId: text, dataCollectionRuleResourceId: z.optional(text) })),
  tags: z.optional(
    input<Record<string, string>>(
      (value) => typeof value === "object" && value !== null && !Array.isArray(value),
      "an object of texts",
    ),
  ),
  transform: z.optional(
    optionals({
      cluster: callback,
      storageAccount: callback,
      container: callback,
      identity: callback,
      roleAssignment: callback,
      stagingAccount: callback,
      stagingContainer: callback,
      blob: callback,
      monitorAgent: callback,
      ruleAssociation: callback,
    }),
  ),
} satisfies Record<keyof SparkClusterArgs, z.ZodType>;

/**
 * The arguments that have the right shape. They are parsed one by one, so that a mistake in one does not hide what
 * the rules would say about the others.
 */
export function wellFormedArguments(args: SparkClusterArgs, findings: Findings): Partial<SparkClusterArgs> {
  return parseFields(z.strictObject(SCHEMAS), args ?? {}, [], findings) as Partial<SparkClusterArgs>;
}
