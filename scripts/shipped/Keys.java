import java.lang.reflect.Field;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.*;
import java.util.function.Predicate;
import java.util.regex.*;
import org.apache.spark.internal.config.ConfigEntry;
import org.apache.spark.internal.config.ConfigEntry$;
import org.apache.spark.sql.internal.SQLConf;
import scala.collection.JavaConverters;

/**
 * Prints each setting that Spark registers, with the type and the bounds that its own parser shows when it is tried.
 * The argument is a file of the classes that register settings. src/catalog/registered-keys.ts reads the lines.
 */
public class Keys {
  private static final Pattern CHOICES = Pattern.compile("should be one of (.*), but was");

  public static void main(String[] args) throws Exception {
    for (String name : Files.readAllLines(Paths.get(args[0]))) {
      try {
        Class.forName(name);
      } catch (LinkageError | RuntimeException needsRunningSpark) {
        System.err.println("Left out " + name + ": " + needsRunningSpark);
      }
    }
    Field known = ConfigEntry$.class.getDeclaredFields()[0];
    for (Field field : ConfigEntry$.class.getDeclaredFields()) {
      if (field.getName().endsWith("knownConfigs")) known = field;
    }
    known.setAccessible(true);
    for (Object each : new TreeMap<>((Map<?, ?>) known.get(ConfigEntry$.MODULE$)).values()) {
      ConfigEntry<?> entry = (ConfigEntry<?>) each;
      String traits = (entry.isPublic() ? "public" : "internal") + "\t" + (stopsSession(entry) ? "session" : "lazy");
      System.out.println(entry.key() + "\t" + traits + "\t" + typeOf(entry));
      for (String other : JavaConverters.seqAsJavaListConverter(entry.alternatives()).asJava()) {
        System.out.println(other + "\tinternal\tlazy\ttext");
      }
    }
  }

  /** Every SQL session parses the values of its own keys when it starts. */
  private static boolean stopsSession(ConfigEntry<?> entry) {
    try {
      new SQLConf().setConfString(entry.key(), "no such value");
      return false;
    } catch (Exception refused) {
      return true;
    }
  }

  private static Object parse(ConfigEntry<?> entry, String text) {
    try {
      Object value = entry.valueConverter().apply(text);
      return value instanceof scala.Some ? ((scala.Some<?>) value).get() : value;
    } catch (Exception refused) {
      return refused;
    }
  }

  private static String typeOf(ConfigEntry<?> entry) {
    Predicate<String> takes = text -> !(parse(entry, text) instanceof Exception);
    Object nonsense = parse(entry, "no such value");
    if (!(nonsense instanceof Exception)) return "text";
    if (parse(entry, "true") instanceof Boolean) return "boolean";
    if (takes.test("Europe/Paris")) return takes.test("Europe/Nowhere") ? "text" : "timeZone";
    Matcher choices = CHOICES.matcher(String.valueOf(((Exception) nonsense).getMessage()));
    if (choices.find()) {
      String[] values = choices.group(1).split(", ");
      boolean anyCase = takes.test(values[0].toLowerCase()) && takes.test(values[0].toUpperCase());
      return (anyCase ? "anyCase" : "choice") + "\t" + String.join("\t", new TreeSet<>(Arrays.asList(values)));
    }
    for (String sample : new String[] {"1", "0", "2", "10", "100", "1024", "65536", "16777216", "0.5"}) {
      Object value = parse(entry, sample);
      if (value instanceof Double) return "number\t" + decimalBounds(takes, Double.parseDouble(sample));
      if (!(value instanceof Integer || value instanceof Long)) continue;
      String bounds = bound(takes, sample, Long.MIN_VALUE) + "\t" + bound(takes, sample, Long.MAX_VALUE);
      // The unit of a bare number is the one with which the least value that is allowed means the same.
      String probe = sample.equals("0") ? "1" : sample;
      for (String unit : new String[] {"b", "k", "mb", "us", "ms", "s", "min"}) {
        if (!parse(entry, probe).equals(parse(entry, probe + unit))) continue;
        return (unit.matches("b|k|mb") ? "size\t" + unit.charAt(0) : "time\t" + unit) + "\t" + bounds;
      }
      return "integer\t" + bounds;
    }
    return "text";
  }

  /** The last value that is taken on the way from `inside` to `limit`. */
  private static BigInteger bound(Predicate<String> takes, String inside, long limit) {
    BigInteger good = new BigInteger(inside), bad = BigInteger.valueOf(limit);
    if (takes.test(bad.toString())) return bad;
    while (good.subtract(bad).abs().compareTo(BigInteger.ONE) > 0) {
      BigInteger middle = good.add(bad).shiftRight(1);
      if (takes.test(middle.toString())) good = middle;
      else bad = middle;
    }
    return good;
  }

  /** Spark's bounds for decimals are 0 and 1, each with or without the bound itself. */
  private static String decimalBounds(Predicate<String> takes, double inside) {
    String low = takes.test("-0.001") ? "" : takes.test("0") ? ">=0" : takes.test("0.001") ? ">0" : takes.test("0.999") ? "" : takes.test("1") ? ">=1" : ">1";
    String high = takes.test("1.001") || inside > 1 ? "" : takes.test("1") ? "<=1" : "<1";
    return (low + "\t" + high).trim();
  }
}
