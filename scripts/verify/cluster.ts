// The arguments of the cluster under trial, before and after its edit.
import { generateKeyPairSync, randomBytes } from "node:crypto";
import type { SparkClusterArgs } from "../../src";
import { planSpark, type SparkPlan } from "../../src/plan";

export const GATEWAY_USER = "admin";
export const WORKER_SIZE = "Standard_E4ads_v5";
export const OWN_SCRIPT = "after-libraries";
export const JAVA_OPTIONS_KEY = "spark.driver.extraJavaOptions";
export const JAVA_OPTION = "-Dverify.option=set";
export const LOG_TYPE = "spark2-log4j-properties";
export const LOG_LEVEL = "FATAL";
export const ADDED_JAR = "added.jar";

export type ClusterArgs = SparkClusterArgs & { gateway: { password: string } };

/** Hexadecimal digits cannot spell a part of either user's name, which Azure would refuse. */
export function newPassword(symbols = "-"): string {
  return `Vq7${symbols}${randomBytes(16).toString("hex")}`;
}

/** An RSA key in OpenSSH's format. Nothing signs in with it, so its private half is dropped. */
function newPublicKey(): string {
  const { n = "", e = "" } = generateKeyPairSync("rsa", { modulusLength: 2048 }).publicKey.export({ format: "jwk" });
  // The modulus has its top bit set, and OpenSSH's numbers are signed.
  const modulus = Buffer.concat([Buffer.of(0), Buffer.from(n, "base64url")]);
  const fields = [Buffer.from("ssh-rsa"), Buffer.from(e, "base64url"), modulus].flatMap((field) => {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(field.length);
    return [length, field];
  });
  return `ssh-rsa ${Buffer.concat(fields).toString("base64")}`;
}

export function firstArgs(resourceGroupName: string, location: string): ClusterArgs {
  return {
    resourceGroupName,
    location,
    clusterName: `v${randomBytes(6).toString("hex")}-verify`,
    sparkVersion: "3.3",
    workers: { vmSize: WORKER_SIZE, count: 1 },
    workload: { concurrentApps: 1 },
    sparkConf: { [JAVA_OPTIONS_KEY]: JAVA_OPTION },
    libraries: { jars: ["greeter.jar"], python: ["staged_module.py"] },
    scriptActions: [{ name: OWN_SCRIPT, path: "probe.sh", parameters: ["record"] }],
    storage: { deleteOnDestroy: true },
    gateway: { username: GATEWAY_USER, password: newPassword() },
    ssh: { publicKeys: [newPublicKey()] },
    tags: { purpose: "verify-hdinsight-spark" },
  };
}

/** A log level is set only if the cluster has a type for it, since the whole edit would be refused otherwise. */
export function editedArgs(first: ClusterArgs, hasLogType: boolean): ClusterArgs {
  return {
    ...first,
    workers: { vmSize: WORKER_SIZE, count: 2 },
    sparkConf: { ...first.sparkConf, "spark.verify.edited": "set" },
    logLevels: hasLogType ? { verify: LOG_LEVEL } : undefined,
    libraries: { ...first.libraries, jars: ["greeter.jar", ADDED_JAR] },
    gateway: { username: GATEWAY_USER, password: newPassword() },
    tags: { ...first.tags, edited: "yes" },
  };
}

/** An edit that restarts no server. */
export function withApplicationSetting(args: ClusterArgs): ClusterArgs {
  return { ...args, sparkConf: { ...args.sparkConf, "spark.sql.verify.edited": "set" } };
}

export function planOf({ sparkVersion, workers, workload }: ClusterArgs): SparkPlan {
  return planSpark({ sparkVersion, workers, workload });
}
