package com.acme;

import java.util.Collections;
import java.util.List;
import org.apache.logging.log4j.LogManager;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;

/** The class in the staged jar. */
public class Greeter {
  public static String greet() {
    return "hello from the jar";
  }

  /** What the JVM that runs this sees: its id in Spark, the greeting, a setting, and the level of each logger. */
  public static String[] look(String key, String loggers) {
    StringBuilder levels = new StringBuilder();
    for (String name : loggers.split(" ")) {
      levels.append(LogManager.getLogger(name.equals("root") ? "" : name).getLevel()).append(' ');
    }
    return new String[] {SparkEnv.get().executorId(), greet(), SparkEnv.get().conf().get(key), levels.toString()};
  }

  public static List<String[]> lookOnExecutors(JavaSparkContext spark, int tasks, String key, String loggers) {
    return spark.parallelize(Collections.nCopies(tasks, 0), tasks).map(task -> look(key, loggers)).collect();
  }
}
