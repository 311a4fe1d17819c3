import * as pulumi from "@pulumi/pulumi";
import type { DatabaseArgs, MetastoresArgs } from "../args/integrations";
import type { ByType, Text } from "./cluster-settings";

const DRIVER = "com.microsoft.sqlserver.jdbc.SQLServerDriver";

/** The passwords that Ambari can change on a running cluster. */
export const PASSWORD_KEYS = {
  hive: { type: "hive-site", key: "javax.jdo.option.ConnectionPassword" },
  oozie: { type: "oozie-site", key: "oozie.service.JPAService.jdbc.password" },
} as const;

/** The settings for external databases that only a create request can make, by the argument that they come from. */
export function metastoreSettings({ hive, oozie, ambari }: MetastoresArgs = {}): Record<string, ByType<Text>> {
  return {
    ...(hive && {
      "metastores.hive": {
        "hive-site": {
          "javax.jdo.option.ConnectionDriverName": DRIVER,
          "javax.jdo.option.ConnectionURL": jdbcUrl(hive),
          "javax.jdo.option.ConnectionUserName": hive.username,
        },
        "hive-env": environment("hive", hive),
      },
    }),
    ...(oozie && {
      "metastores.oozie": {
        "oozie-site": {
          "oozie.service.JPAService.jdbc.driver": DRIVER,
          "oozie.service.JPAService.jdbc.url": jdbcUrl(oozie),
          "oozie.service.JPAService.jdbc.username": oozie.username,
          "oozie.db.schema.name": "oozie",
        },
        "oozie-env": environment("oozie", oozie),
      },
    }),
    ...(ambari && {
      "metastores.ambari": {
        "ambari-conf": {
          "database-server": ambari.server,
          "database-name": ambari.database,
          "database-user-name": ambari.username,
          "database-user-password": pulumi.secret(ambari.password),
        },
      },
    }),
  };
}

function jdbcUrl({ server, database }: DatabaseArgs): Text {
  return pulumi.interpolate`jdbc:sqlserver://${server};database=${database};encrypt=true;trustServerCertificate=true;create=false;loginTimeout=300`;
}

function environment(service: string, { server, database }: DatabaseArgs): Record<string, Text> {
  return {
    [`${service}_database`]: "Existing MSSQL Server database with SQL authentication",
    [`${service}_database_type`]: "mssql",
    [`${service}_database_name`]: database,
    [`${service}_existing_mssql_server_database`]: database,
    [`${service}_hostname`]: server,
    [`${service}_existing_mssql_server_host`]: server,
  };
}
