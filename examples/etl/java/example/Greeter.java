package example;

/**
 * The source of lib/greeter.jar. To build it, in examples/etl:
 *
 * <pre>
 * javac --release 8 -d classes java/example/Greeter.java
 * jar --create --file lib/greeter.jar -C classes .
 * </pre>
 */
public final class Greeter {
  public static String greet(String name) {
    return "Hello, " + name;
  }

  public static void main(String[] args) {
    System.out.println(greet(args[0]));
  }
}
