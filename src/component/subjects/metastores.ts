import * as pulumi from "@pulumi/pulumi";
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import type { ByType } from "../../ambari-config/changes";
import { SQL_NAME, SQL_SERVER } from "../../catalog/naming";
import { definedEntries } from "../../common/records";
import type { Checks } from "../checks";
import type { Subject, Text } from "../description";
import { lowerCase } from "../inputs";
import { group, text } from "../schema";
import { checkLiteral } from "./settings/values";

/** External databases. Without them, each lives and dies with the cluster. */
export interface MetastoresArgs {
  /** Hive's metastore, which holds Spark's tables. */
  hive?: DatabaseArgs;
  /** Oozie's database. */
  oozie?: DatabaseArgs;
  /** Ambari's database. It must be empty, so each replacement of the cluster needs a new one. */
  ambari?: DatabaseArgs;
}

/** An Azure SQL database with a SQL login. */
export interface DatabaseArgs {
  /** The server's host name, such as `example.database.windows.net`. An edit replaces the cluster. */
  server: Input<string>;
  /** The database's name. An edit replaces the cluster. */
  database: Input<string>;
  /** The login's name. An edit replaces the cluster. */
  username: Input<string>;
  /**
   * The login's password, which is kept secret. Ambari's own must also be changed by hand, and the preview says how.
   * An edit applies in place.
   */
  password: Input<string>;
}

const DRIVER = "com.microsoft.sqlserver.jdbc.SQLServerDriver";

/** The passwords that Ambari can change on a running cluster. */
const PASSWORD_KEYS = {
  hive: { type: "hive-site", key: "javax.jdo.option.ConnectionPassword" },
  oozie: { type: "oozie-site", key: "oozie.service.JPAService.jdbc.password" },
} as const;

const database = z.optional(group<DatabaseArgs>({ server: text, database: text, username: text, password: text }));

export const metastores: Subject<"metastores"> = {
  schema: { metastores: z.optional(group<MetastoresArgs>({ hive: database, oozie: database, ambari: database })) },

  check({ args, checks }) {
    const { hive, oozie, ambari } = args.metastores ?? {};
    for (const [service, given] of definedEntries({ hive, oozie, ambari })) {
      checkDatabase(`metastores.${service}`, given, checks);
      if (ambari === undefined || service === "ambari") continue;
      checks.when([ambari.server, ambari.database, given.server, given.database], (names) => {
        const [ambariServer, ambariDatabase, server, name] = names.map((each) => String(each).toLowerCase());
        if (ambariServer !== server || ambariDatabase !== name) return;
        const message = `is also metastores.${service}.database. Ambari needs an empty database of its own.`;
        checks.refuse("ambari-database-used", "metastores.ambari.database", message);
      });
    }
  },

  configure({ args }, { types }) {
    for (const [argument, byType] of Object.entries(metastoreSettings(args.metastores))) {
      for (const [type, values] of Object.entries(byType)) {
        for (const [key, value] of Object.entries(values)) types.setAtCreate(type, key, value, argument);
      }
    }
    for (const service of ["hive", "oozie"] as const) {
      const { type, key } = PASSWORD_KEYS[service];
      const given = args.metastores?.[service];
      if (given) types.set(type, key, pulumi.secret(given.password), `metastores.${service}.password`);
    }
  },

  claims: ({ metastores: { ambari } = {} }) => [
    ambari && {
      code: "ambari-database-used",
      path: "metastores.ambari.database",
      values: [ambari.server, ambari.database],
      clash: "has the same database. Give each its own.",
    },
  ],

  describe({ args }) {
    const values = definedEntries({ ...args.metastores }).flatMap(([service, { server, database, username }]) =>
      Object.entries({ server: lowerCase(server), database, username }).map(
        ([field, value]) => [`metastores.${service}.${field}`, value] as const,
      ),
    );
    return { createOnly: Object.fromEntries(values) };
  },
};

function checkDatabase(path: string, { server, database, username, password }: DatabaseArgs, checks: Checks): void {
  checks.name(`${path}.server`, server, SQL_SERVER);
  checks.name(`${path}.database`, database, SQL_NAME);
  checks.name(`${path}.username`, username, SQL_NAME);
  checks.text(`${path}.password`, password, (value) => checkLiteral(`${path}.password`, value, checks));
}

/** The settings for external databases that only a create request can make, by the argument that they come from. */
function metastoreSettings({ hive, oozie, ambari }: MetastoresArgs = {}): Record<string, ByType<Text>> {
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
