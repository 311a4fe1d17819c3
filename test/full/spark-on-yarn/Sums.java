import java.io.File;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import scala.Tuple2;

/**
 * Sums FOLDER: adds up the numbers below 80,000 by their last digit, through a shuffle. The tasks of each stage wait
 * until FOLDER has a file of the stage's name, "map" or "reduce". Every event is a line of standard output.
 */
public class Sums {
  private static final int PARTITIONS = 8;
  private static final int NUMBERS = 80_000;

  /** Is named in `spark.extraListeners`, so that it hears of the very first executor. */
  public static class Events extends SparkListener {
    /** Spark may tell of one loss twice: when the connection ends, and when YARN reports it. */
    private final Set<String> removed = new HashSet<>();

    @Override
    public void onExecutorAdded(SparkListenerExecutorAdded event) {
      say("added", event.executorId());
    }

    @Override
    public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
      if (removed.add(event.executorId())) say("removed", event.reason());
    }

    @Override
    public void onTaskStart(SparkListenerTaskStart event) {
      say("started", event.stageId() == 0 ? "map" : "reduce");
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd event) {
      say(event.taskInfo().successful() ? "finished" : "failed", event.stageId() == 0 ? "map" : "reduce");
    }
  }

  public static void main(String[] args) {
    String folder = args[0];
    List<Long> numbers = new ArrayList<>();
    for (long number = 0; number < NUMBERS; number++) numbers.add(number);
    say("submitting", "");
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      List<Tuple2<Long, Long>> sums = spark.parallelize(numbers, PARTITIONS)
          .mapPartitions(part -> after(folder, "map", part))
          .mapToPair(number -> new Tuple2<>(number % 10, number))
          .reduceByKey(Long::sum, PARTITIONS)
          .mapPartitions(part -> after(folder, "reduce", part))
          .collect();
      TreeMap<Long, Long> byDigit = new TreeMap<>();
      for (Tuple2<Long, Long> sum : sums) byDigit.merge(sum._1(), sum._2(), Long::sum);
      say("answer", byDigit.values().toString());
    }
  }

  private static <T> T after(String folder, String stage, T part) throws InterruptedException {
    while (!new File(folder, stage).exists()) Thread.sleep(100);
    return part;
  }

  private static void say(String event, String detail) {
    System.out.println(event + " " + System.currentTimeMillis() + " " + detail.replace('\n', ' '));
  }
}
