/** A coordinate, and the arguments with which job.py uses it. No entry says whether it works: Spark does. */
export type Entry = [coordinate: string, ...use: string[]];

const H2 = ["jdbc", "org.h2.Driver", "jdbc:h2:./trial"];
const SQL_SERVER = ["driver", "com.microsoft.sqlserver.jdbc.SQLServerDriver"];

/** The check was developed against these. */
export const DEVELOPMENT: Entry[] = [
  ["com.azure:azure-storage-blob:12.25.1", "blob"],
  ["io.delta:delta-core_2.12:2.3.0", "delta"],
  ["io.delta:delta-core_2.12:2.4.0", "delta"],
  ["io.delta:delta-core_2.12:1.1.0", "delta"],
  ["io.delta:delta-spark_2.12:3.2.0", "delta"],
  ["org.apache.iceberg:iceberg-spark-runtime-3.3_2.12:1.4.3", "iceberg"],
  ["org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.4.3", "iceberg"],
  ["org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.7.1", "iceberg"],
  ["org.apache.spark:spark-avro_2.12:3.3.1", "format", "avro"],
  ["org.apache.spark:spark-avro_2.12:3.5.1", "format", "avro"],
  ["org.apache.spark:spark-sql-kafka-0-10_2.12:3.3.1", "kafka"],
  ["org.apache.spark:spark-sql-kafka-0-10_2.12:3.5.1", "kafka"],
  ["com.amazon.deequ:deequ:2.0.7-spark-3.3", "deequ"],
  ["com.amazon.deequ:deequ:2.0.7-spark-3.5", "deequ"],
  ["com.crealytics:spark-excel_2.12:3.3.1_0.18.7", "excel", "excel"],
  ["com.crealytics:spark-excel_2.12:3.5.0_0.20.2", "excel", "excel"],
  ["com.crealytics:spark-excel_2.12:0.13.7", "excel", "com.crealytics.spark.excel"],
  ["com.databricks:spark-xml_2.12:0.17.0", "xml"],
  ["org.apache.sedona:sedona-spark-shaded-3.0_2.12:1.5.0", "sedona"],
  ["io.graphframes:graphframes-spark3_2.12:0.10.0", "graph"],
  ["com.azure:azure-storage-blob:12.35.0", "blob"],
  ["com.fasterxml.jackson.core:jackson-databind:2.16.1", "format", "json"],
  ["com.microsoft.sqlserver:mssql-jdbc:12.4.2.jre8", ...SQL_SERVER],
  ["com.microsoft.sqlserver:mssql-jdbc:12.4.2.jre11", ...SQL_SERVER],
  ["com.h2database:h2:2.3.232", ...H2],
  ["org.xerial:sqlite-jdbc:3.44.1.0", "jdbc", "org.sqlite.JDBC", "jdbc:sqlite:trial.db"],
];

/** Chosen when the check was finished. A change to the check that these prompt moves them to the list above. */
export const HELD_OUT: Entry[] = [
  ["org.apache.spark:spark-avro_2.12:3.4.3", "format", "avro"],
  ["org.apache.spark:spark-avro_2.12:3.5.7", "format", "avro"],
  ["org.apache.spark:spark-sql-kafka-0-10_2.12:3.3.4", "kafka"],
  ["org.apache.spark:spark-sql-kafka-0-10_2.12:3.4.1", "kafka"],
  ["org.apache.iceberg:iceberg-spark-runtime-3.5_2.12:1.5.2", "iceberg"],
  ["com.amazon.deequ:deequ:2.0.1-spark-3.2", "deequ"],
  ["com.amazon.deequ:deequ:2.1.0-spark-3.5", "deequ"],
  ["com.crealytics:spark-excel_2.12:3.3.1_0.18.5", "excel", "excel"],
  ["com.crealytics:spark-excel_2.12:3.2.1_0.17.1", "excel", "excel"],
  ["com.crealytics:spark-excel_2.12:0.14.0", "excel", "excel"],
  ["io.graphframes:graphframes-spark3_2.12:0.11.0", "graph"],
  ["com.h2database:h2:2.2.224", ...H2],
  ["org.hsqldb:hsqldb:2.7.2", "jdbc", "org.hsqldb.jdbc.JDBCDriver", "jdbc:hsqldb:file:trial"],
  ["org.postgresql:postgresql:42.7.4", "driver", "org.postgresql.Driver"],
  ["com.mysql:mysql-connector-j:8.4.0", "driver", "com.mysql.cj.jdbc.Driver"],
  ["com.oracle.database.jdbc:ojdbc11:23.5.0.24.07", "driver", "oracle.jdbc.OracleDriver"],
  ["io.delta:delta-core_2.12:2.2.0", "delta"],
  ["io.delta:delta-core_2.12:2.0.2", "delta"],
  ["io.delta:delta-spark_2.12:3.0.0", "delta"],
  ["org.apache.iceberg:iceberg-spark-runtime-3.4_2.12:1.4.3", "iceberg"],
  ["com.databricks:spark-xml_2.11:0.9.0", "xml"],
];

/**
 * For a use that works although the check flagged the library, one that reaches the link which the check named. These
 * were written after the first result, so they are reported beside it and do not change it.
 */
export const SECOND_USES: Record<string, string> = { graph: "graph-validate" };
