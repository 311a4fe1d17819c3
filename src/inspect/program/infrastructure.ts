import { keysOf } from "../../common/records";
import type { Survey } from "../../live/existing/survey";
import { roleOf } from "../facts";
import type { Source } from "./draft";
import { type Arguments, ConfigValue, unlessEmpty } from "./model";

// ARM gives null for a field that is not set, whatever its client's types say. Hence the many `?? undefined`.

export function storageOf({ cluster }: Survey, leftOut: string[]): Arguments | undefined {
  const accounts = (cluster.properties?.storageProfile?.storageaccounts ?? []).map((account, index) => {
    const name = account.name?.split(".")[0] ?? "";
    const accountResourceId =
      account.resourceId ?? new ConfigValue(`storage${index + 1}Id`, `the resource id of the account ${name}`, false);
    const kind = account.fileSystem ? "gen2" : "blob";
    return {
      account,
      args: { kind, accountResourceId, container: account.fileSystem ?? account.container ?? undefined },
    };
  });
  const root = accounts.find(({ account }) => account.isDefault);
  if (root === undefined) {
    leftOut.push("The default storage, which is neither Blob nor Gen2. The new cluster gets an empty account.");
    return undefined;
  }
  return {
    ...root.args,
    identityResourceId: root.account.msiResourceId ?? undefined,
    additional: unlessEmpty(
      accounts.filter(({ account }) => account.name !== root.account.name).map(({ args }) => args),
    ),
  };
}

export function networkOf(survey: Survey): Arguments | undefined {
  const subnetResourceId = roleOf(survey, "headnode")?.virtualNetworkProfile?.subnet;
  if (!subnetResourceId) return undefined;
  const { networkProperties, privateLinkConfigurations } = survey.cluster.properties ?? {};
  const configurations = (privateLinkConfigurations ?? []).map(({ name, groupId, ipConfigurations }) => ({
    name,
    groupId,
    ipConfigurations: ipConfigurations
      .toSorted((a, b) => Number(b.primary ?? false) - Number(a.primary ?? false))
      .map((address) => ({
        name: address.name,
        privateIpAddress: /static/i.test(address.privateIPAllocationMethod ?? "")
          ? address.privateIPAddress
          : undefined,
        subnetResourceId: address.subnet?.id === subnetResourceId ? undefined : address.subnet?.id,
      })),
  }));
  return {
    subnetResourceId,
    connection: /outbound/i.test(networkProperties?.resourceProviderConnection ?? "") ? "outbound" : undefined,
    privateLink: /enabled/i.test(networkProperties?.privateLink ?? "") || undefined,
    privateLinkConfigurations: unlessEmpty(configurations),
  };
}

export function encryptionOf({ cluster }: Survey): Arguments | undefined {
  const { diskEncryptionProperties: disks, encryptionInTransitProperties: transit } = cluster.properties ?? {};
  return unlessEmpty({
    atHost: disks?.encryptionAtHost || undefined,
    inTransit: transit?.isEncryptionInTransitEnabled || undefined,
    key: disks?.vaultUri
      ? {
          vaultUri: disks.vaultUri,
          name: disks.keyName,
          version: disks.keyVersion,
          identityResourceId: disks.msiResourceId,
          algorithm: disks.encryptionAlgorithm ?? undefined,
        }
      : undefined,
  });
}

const JDBC = {
  hive: { type: "hive-site", url: "javax.jdo.option.ConnectionURL", user: "javax.jdo.option.ConnectionUserName" },
  oozie: {
    type: "oozie-site",
    url: "oozie.service.JPAService.jdbc.url",
    user: "oozie.service.JPAService.jdbc.username",
  },
} as const;

/** A database is the user's own if the create request names it. Ambari has its address of today. */
export function metastoresOf({ survey: { requested }, settings }: Source, leftOut: string[]): Arguments | undefined {
  const external = (service: keyof typeof JDBC): Arguments | undefined => {
    const { type, url, user } = JDBC[service];
    if (requested?.[type]?.[url] === undefined) return undefined;
    const values = { ...requested[type], ...settings?.current(type) };
    const server = /^jdbc:sqlserver:\/\/([^;]+)/.exec(values[url] ?? "")?.[1];
    const database = /;database(?:Name)?=([^;]+)/i.exec(values[url] ?? "")?.[1];
    const username = values[user];
    if (server && database && username) {
      const password = new ConfigValue(`${service}Password`, `the password of the database ${database}`);
      return { server, database, username, password };
    }
    leftOut.push(`The ${service} metastore, which is not an Azure SQL database with a SQL login.`);
    return undefined;
  };

  const ambari = requested?.["ambari-conf"];
  if (keysOf(ambari).length > 0) leftOut.push("Ambari's database: a new cluster needs an empty one.");
  return unlessEmpty({
    hive: external("hive"),
    oozie: external("oozie"),
    ambari: ambari?.["database-server"]
      ? {
          server: ambari["database-server"],
          database: new ConfigValue("ambariDatabase", "a new, empty database on that server", false),
          username: ambari["database-user-name"],
          password: new ConfigValue("ambariPassword", "the password of that database"),
        }
      : undefined,
  });
}
