import { RELEASES } from "../../../src/catalog/versions";
import { shippedArtifacts } from "../../../src/libraries/contents/shipped";
import { findType } from "../../../src/live/ambari/type-names";
import { LOG_LEVEL, LOG_TYPE } from "../cluster";
import { all, differs, type Fact, NotChecked } from "./fact";

const RELEASE = RELEASES["3.3"];

/** The job's listing of Spark's jars, if it is one. */
function sparkJars(listing: string): string {
  if (!listing.includes("spark-core")) throw new NotChecked(`The job could not list Spark's jars: ${listing}`);
  return listing;
}

/** Apache's artifacts that the cluster has in another version. HDInsight's own builds add to Apache's numbers. */
function otherVersions(jars: readonly string[]): string[] {
  const shipped = shippedArtifacts("3.3");
  return shipped.flatMap(({ id, version }) => {
    const found = jars.filter((jar) => jar.startsWith(`${id}-`) && /^\d+\./.test(jar.slice(id.length + 1)));
    const versions = shipped.filter((other) => other.id === id);
    const isKnown = found.some((jar) => versions.some((other) => jar.startsWith(`${id}-${other.version}`)));
    return found.length > 0 && !isKnown ? [`${found[0]} for ${version}`] : [];
  });
}

export const NODE_FACTS: readonly Fact[] = [
  {
    id: "job",
    claim: "A Livy batch that names no library finds the staged jar and module, on its driver and its executors.",
    otherwise: "Jobs fail to load them. Name the files of `/usr/libs` in each job, as `local:` URIs.",
    needed: true,
    against: (seen) =>
      seen.failureOf("job") ??
      all(
        differs("Java on the driver", seen.job.javaOnDriver, "Hello, driver"),
        differs("Java on the executors", seen.job.javaOnExecutors, "Hello, executor"),
        differs("Python on the driver", seen.job.pythonOnDriver, "Hello, driver"),
        differs("Python on the executors", seen.job.pythonOnExecutors, "Hello, executor"),
      ),
  },
  {
    id: "java",
    claim: `Spark runs on Java ${RELEASE.java}.`,
    otherwise: "A preview refuses jars that would run. Accept `jar-java-version` in `libraries.accept`.",
    against: (seen) => differs("Java", seen.job.java.replace(/^1\./, ""), RELEASE.java),
  },
  {
    id: "scala",
    claim: `Spark is built with Scala ${RELEASE.scala}.`,
    otherwise: "A preview refuses the right jars and passes the wrong ones. Accept `jar-scala-version`.",
    against: (seen) => differs("Scala", seen.job.scala.replace(/^(\d+\.\d+)\..*/, "$1"), RELEASE.scala),
  },
  {
    id: "python",
    claim: `Spark runs Python ${RELEASE.python}.`,
    otherwise: "A preview judges wheels for the wrong Python. Accept `wheel-incompatible`.",
    against: (seen) => differs("Python", seen.job.python, RELEASE.python),
  },
  {
    id: "python-path",
    claim: "Each node has `/usr/bin/miniforge/envs/py38/bin/python`.",
    otherwise: "With `libraries.pip` the node's script fails, and the old libraries stay. Use `libraries.python`.",
    needed: true,
    against: (seen) => seen.onNodes(({ python }) => !python && "it does not run"),
  },
  {
    id: "conda",
    claim: "Each node has conda under `/usr/bin/miniforge`.",
    otherwise: "With `libraries.conda` the script tries `/usr/bin/anaconda`, and then fails. Use `libraries.pip`.",
    against: (seen) => seen.onNodes(({ conda }) => !conda && "none"),
  },
  {
    id: "flock",
    claim: "Each node has `flock`.",
    otherwise: "The node's script takes no lock. Do not run it by hand during an update.",
    against: (seen) => seen.onNodes(({ flock }) => !flock && "none"),
  },
  {
    id: "bash",
    claim: "The nodes have bash 4.4 or later, and the library's script works there.",
    otherwise: "The create or the update fails with the script's output.",
    against: (seen) =>
      seen.onNodes(({ bash = "0", jars = "" }) =>
        all(
          bash.localeCompare("4.4", "en", { numeric: true }) < 0 && `bash is ${bash}`,
          !jars.includes("greeter.jar") && "the jar is not staged",
        ),
      ),
  },
  {
    id: "okhttp",
    claim: "HDInsight's Spark has the okhttp and okio jars that Apache's has for Kubernetes.",
    otherwise:
      "A Maven library that needs them fails with `NoClassDefFoundError`. List their jars in `libraries.jars`.",
    against(seen) {
      const jars = sparkJars(seen.job.jars);
      const absent = ["okhttp", "okio"].filter((id) => !jars.includes(`${id}-`));
      return absent.length > 0 ? `Spark has no ${absent.join(" and no ")}` : undefined;
    },
  },
  {
    id: "spark-jars",
    claim: "The jars that HDInsight shares with Apache Spark 3.3.1 have Apache's versions.",
    otherwise: "`jar-shadows-spark` can miss a clash, or warn of none. Shade what your jar shares with Spark.",
    against(seen) {
      const jars = sparkJars(seen.job.jars);
      const others = otherVersions(jars.split(" "));
      return others.length > 0 && `${others.length} differ, such as ${others.slice(0, 5).join(", ")}`;
    },
  },
  {
    id: "log4j",
    claim: "Spark's Log4j file is `spark2-log4j-properties` or a type named like it, and a level set there counts.",
    otherwise: "`logLevels` is refused with `type-not-on-cluster`, or has no effect. Use `configurations`.",
    against(seen) {
      if (findType(LOG_TYPE, seen.resultOf("created").types) === undefined) return "there is no such type";
      seen.resultOf("edit");
      return differs("the logger's level", seen.job.logLevel, LOG_LEVEL);
    },
  },
  {
    id: "notebook-paths",
    claim: "The gateway serves `/jupyter` and `/zeppelin`.",
    otherwise: "Those two `endpoints` are wrong. Take the links from the Azure portal.",
    against: (seen) =>
      all(
        ...Object.entries(seen.resultOf("created").notebooks).map(
          ([path, status]) => status >= 400 && `${path} answers ${status}`,
        ),
      ),
  },
  {
    id: "thrift-libraries",
    claim: "HDInsight starts the Thrift servers with `spark2-thrift-sparkconf`, as Ambari's own scripts do.",
    otherwise: "ODBC queries lack the staged jars. Add them in the session with `ADD JAR`.",
    unchecked: "It needs an ODBC client.",
  },
  {
    id: "notebook-sizes",
    claim: "Jupyter's sparkmagic sets no executor sizes of its own.",
    otherwise: "Notebooks do not get the planned sizes. Start each with the cell that `job().jupyter` gives.",
    unchecked: "It needs a notebook.",
  },
  {
    id: "jupyter-restart",
    claim: "A new notebook gets a new interpreter without a restart of Jupyter.",
    otherwise: "Notebooks keep the old Python. Restart Jupyter in Ambari.",
    unchecked: "It needs `libraries.pip` and a notebook.",
  },
];
