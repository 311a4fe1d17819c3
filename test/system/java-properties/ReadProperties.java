import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Properties;
import java.util.StringJoiner;

/** Each line of input is a properties file in Base64. Each line of output is its entries as JSON, or null. */
public final class ReadProperties {
  public static void main(String[] args) throws Exception {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      Properties properties = new Properties();
      try {
        byte[] file = Base64.getDecoder().decode(line);
        properties.load(new InputStreamReader(new ByteArrayInputStream(file), StandardCharsets.UTF_8));
      } catch (IllegalArgumentException malformed) {
        System.out.println("null");
        continue;
      }
      StringJoiner json = new StringJoiner(",", "{", "}");
      properties.forEach((key, value) -> json.add(quote((String) key) + ":" + quote((String) value)));
      System.out.println(json);
    }
  }

  private static String quote(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    text.chars().forEach(unit -> quoted.append(String.format("\\u%04x", unit)));
    return quoted.append('"').toString();
  }
}
