import * as sql from "@pulumi/azure-native/sql";
import * as pulumi from "@pulumi/pulumi";
import type { DatabaseArgs } from "pulumi-hdinsight-spark";

/** A database for Hive's tables that only the cluster's subnet can reach. */
export class Metastore extends pulumi.ComponentResource {
  readonly connection: DatabaseArgs;

  constructor(name: string, args: Record<"resourceGroupName" | "subnetId" | "password", pulumi.Input<string>>) {
    super("example:index:Metastore", name);
    const { resourceGroupName, subnetId, password } = args;
    const username = "hive_owner";
    const opts = { parent: this };
    const server = new sql.Server(
      name,
      {
        resourceGroupName,
        administratorLogin: username,
        administratorLoginPassword: password,
        minimalTlsVersion: "1.2",
      },
      opts,
    );
    const place = { resourceGroupName, serverName: server.name };
    const database = new sql.Database(name, { ...place, databaseName: "hive", sku: { name: "S2" } }, opts);
    new sql.VirtualNetworkRule(name, { ...place, virtualNetworkSubnetId: subnetId }, opts);

    // `fullyQualifiedDomainName` is unknown while the server is being edited, which would preview a new cluster.
    const host = pulumi.interpolate`${server.name}.database.windows.net`;
    this.connection = { server: host, database: database.name, username, password };
    this.registerOutputs();
  }
}
