import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyPairGeneratorSpi;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Security;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.hadoop.yarn.api.records.ApplicationAttemptId;
import org.apache.hadoop.yarn.api.records.Priority;
import org.apache.hadoop.yarn.api.records.Resource;
import org.apache.hadoop.yarn.api.records.ResourceRequest;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.resourcemanager.MockAM;
import org.apache.hadoop.yarn.server.resourcemanager.MockNM;
import org.apache.hadoop.yarn.server.resourcemanager.MockRM;
import org.apache.hadoop.yarn.server.resourcemanager.MockRMAppSubmissionData;
import org.apache.hadoop.yarn.server.resourcemanager.MockRMAppSubmitter;
import org.apache.hadoop.yarn.server.resourcemanager.rmapp.RMApp;
import org.apache.hadoop.yarn.server.resourcemanager.rmapp.RMAppState;
import org.apache.hadoop.yarn.server.resourcemanager.rmnode.RMNode;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.capacity.CapacityScheduler;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.common.fica.FiCaSchedulerApp;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.event.NodeUpdateSchedulerEvent;
import org.apache.hadoop.yarn.util.resource.ResourceUtils;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Hadoop's capacity scheduler and its preemption policy, in one process and with no sockets. Each line of input is a
 * command and its key=value words. `report` prints a line of JSON. Heartbeats and rounds of the policy happen only when
 * a command asks for them, so a script gives the same result every time.
 */
public final class Scheduler {
  /** After this many rounds of the policy, the shares are taken never to settle. */
  private static final int MOST_ROUNDS = 40;

  /** An application that, like Spark, asks again for each executor that it loses. */
  private static final class Application {
    RMApp record;
    ApplicationAttemptId attempt;
    MockAM master;
    Resource executor;
    int wanted;
  }

  private final Map<String, Application> applications = new LinkedHashMap<>();
  private final List<RMNode> nodes = new ArrayList<>();
  private final Random random;
  private final String heartbeats;
  private final MockRM rm;
  private final CapacityScheduler scheduler;
  private int killed;
  private int rounds;
  private String refusal;

  public static void main(String[] args) throws Exception {
    Logger.getRootLogger().getLoggerRepository().setThreshold(Level.OFF);
    OneKeyPair.install();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    try {
      Scheduler cluster = null;
      for (String line; (line = input.readLine()) != null; ) {
        Words words = new Words(line);
        if (!words.command.equals("cluster")) {
          cluster.obey(words);
          continue;
        }
        if (cluster != null) cluster.rm.stop();
        cluster = new Scheduler(words);
      }
    } catch (Throwable error) {
      error.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
  }

  private static final class Words {
    final String command;
    final Map<String, String> values = new TreeMap<>();

    Words(String line) {
      String[] words = line.split(" ");
      command = words[0];
      for (int index = 1; index < words.length; index++) {
        String[] pair = words[index].split("=", 2);
        values.put(pair[0], pair[1]);
      }
    }

    int number(String key) {
      return Integer.parseInt(values.get(key));
    }

    Resource container() {
      return Resource.newInstance(number("mib"), number("cores"));
    }

    YarnConfiguration configuration() {
      YarnConfiguration conf = new YarnConfiguration();
      values.forEach((key, value) -> {
        if (key.startsWith("yarn.")) conf.set(key, value);
      });
      conf.set(YarnConfiguration.RM_SCHEDULER, CapacityScheduler.class.getName());
      conf.set(YarnConfiguration.RM_HOSTNAME, "127.0.0.1");
      // The default would look each node's name up.
      conf.set("net.topology.node.switch.mapping.impl", "org.apache.hadoop.net.StaticMapping");
      conf.set("yarn.resourcemanager.monitor.capacity.preemption.monitoring_interval", "86400000");
      conf.set("yarn.resourcemanager.monitor.capacity.preemption.max_wait_before_kill", "0");
      return conf;
    }
  }

  /** Each ResourceManager makes an RSA key for a web proxy that never starts here. That took most of the time. */
  public static final class OneKeyPair extends KeyPairGeneratorSpi {
    private static KeyPair pair;

    static void install() throws Exception {
      pair = KeyPairGenerator.getInstance("RSA").generateKeyPair();
      Provider provider = new Provider("OneKeyPair", "1", "The same RSA key every time") {};
      provider.put("KeyPairGenerator.RSA", OneKeyPair.class.getName());
      Security.insertProviderAt(provider, 1);
    }

    @Override
    public void initialize(int bits, SecureRandom random) {}

    @Override
    public KeyPair generateKeyPair() {
      return pair;
    }
  }

  private Scheduler(Words words) throws Exception {
    random = new Random(words.number("seed"));
    heartbeats = words.values.get("heartbeats");
    YarnConfiguration conf = words.configuration();
    ResourceUtils.resetResourceTypes(conf);
    rm = new MockRM(conf);
    rm.start();
    scheduler = (CapacityScheduler) rm.getResourceScheduler();
    for (int index = 0; index < words.number("workers"); index++) {
      MockNM manager = rm.registerNode(
          "127.0.0.1:" + (1000 + index), words.number(YarnConfiguration.NM_PMEM_MB), words.number(YarnConfiguration.NM_VCORES));
      rm.drainEvents();
      nodes.add(rm.getRMContext().getRMNodes().get(manager.getNodeId()));
    }
  }

  private void obey(Words words) throws Exception {
    Application application = applications.get(words.values.get("app"));
    switch (words.command) {
      case "submit":
        submit(words);
        break;
      case "ask":
        application.executor = words.container();
        application.wanted = words.number("executors");
        callIn(application);
        break;
      case "beat":
        for (int count = words.number("count"); count > 0; count--) beat(nodes.get(random.nextInt(nodes.size())));
        break;
      case "allocate":
        allocate();
        break;
      case "preempt":
        preempt();
        break;
      case "settle":
        settle();
        break;
      case "finish":
        applications.remove(words.values.get("app"));
        rm.killApp(application.record.getApplicationId());
        rm.waitForState(application.record.getApplicationId(), RMAppState.KILLED);
        rm.drainEvents();
        break;
      case "refresh":
        refresh(words);
        break;
      case "report":
        report();
        break;
      default:
        throw new IllegalArgumentException(words.command);
    }
  }

  /** A queue may be first in, first out, so a master may have to wait for the executors of earlier applications. */
  private void submit(Words words) throws Exception {
    MockRMAppSubmissionData data = MockRMAppSubmissionData.Builder.createWithResource(words.container(), rm)
        .withQueue(words.values.get("queue")).withUser(words.values.get("user")).withWaitForAppAcceptedState(false).build();
    Application application = new Application();
    application.record = MockRMAppSubmitter.submit(rm, data);
    rm.drainEvents();
    if (application.record.getCurrentAppAttempt() == null) {
      refusal = application.record.getDiagnostics().toString();
      return;
    }
    application.attempt = application.record.getCurrentAppAttempt().getAppAttemptId();
    applications.put(words.values.get("app"), application);
    for (int idle = 0; idle < 3; idle++) {
      for (RMNode node : order()) {
        if (containers(application) > 0) return;
        if (beat(node)) idle = -1;
      }
    }
  }

  /** The heartbeat of a master, once it has a container: it takes what it was given, and asks for what it lacks. */
  private void callIn(Application application) throws Exception {
    if (containers(application) == 0 || application.executor == null) return;
    if (application.master == null) {
      rm.drainEvents();
      application.master = rm.sendAMLaunched(application.attempt);
      application.master.registerAppAttempt(false);
      rm.drainEvents();
    }
    int missing = Math.max(0, application.wanted - (containers(application) - 1));
    ResourceRequest request =
        ResourceRequest.newInstance(Priority.newInstance(1), ResourceRequest.ANY, application.executor, missing);
    application.master.allocate(new ArrayList<>(List.of(request)), new ArrayList<>());
  }

  /** Heartbeats go on until three rounds in a row have granted nothing. */
  private void allocate() throws Exception {
    for (int before = -1; before != containers(); ) {
      before = containers();
      for (Application application : applications.values()) callIn(application);
      for (int idle = 0; idle < 3; idle++) {
        for (RMNode node : order()) {
          // With "pack", a node beats until it is full, as when it is the only one awake.
          while (beat(node)) {
            idle = -1;
            if (!heartbeats.equals("pack")) break;
          }
        }
      }
    }
  }

  /** One round of the policy: its first pass gives notice, and its second kills. Returns whether it killed. */
  private boolean preempt() {
    int before = containers();
    for (int pass = 0; pass < 2; pass++) {
      scheduler.getSchedulingMonitorManager().getAvailableSchedulingMonitor().invokePolicy();
      rm.drainEvents();
    }
    killed += before - containers();
    return containers() < before;
  }

  /** Allocates and preempts in turn, until three rounds in a row have killed nothing. */
  private void settle() throws Exception {
    allocate();
    for (int quiet = 0; quiet < 3 && rounds < MOST_ROUNDS; quiet++) {
      if (preempt()) {
        rounds++;
        quiet = -1;
      }
      allocate();
    }
  }

  /** What `yarn rmadmin -refreshQueues` does. */
  private void refresh(Words words) {
    try {
      scheduler.reinitialize(words.configuration(), rm.getRMContext());
    } catch (IOException error) {
      refusal = error.getMessage();
    }
  }

  /** The executors of each application, or -1 without a master, and what has happened since the last report. */
  private void report() throws IOException {
    Map<String, Integer> executors = new LinkedHashMap<>();
    applications.forEach((name, application) -> executors.put(name, containers(application) - 1));
    Map<String, Object> report = new LinkedHashMap<>(Map.of("executors", executors, "killed", killed, "rounds", rounds));
    if (refusal != null) report.put("refusal", refusal);
    System.out.println("report " + new ObjectMapper().writeValueAsString(report));
    killed = rounds = 0;
    refusal = null;
  }

  private List<RMNode> order() {
    if (heartbeats.equals("shuffle")) Collections.shuffle(nodes, random);
    if (heartbeats.equals("spread")) Collections.rotate(nodes, -1);
    return new ArrayList<>(nodes);
  }

  /** One heartbeat of a node. Returns whether it was given a container. */
  private boolean beat(RMNode node) {
    int before = scheduler.getSchedulerNode(node.getNodeID()).getNumContainers();
    scheduler.handle(new NodeUpdateSchedulerEvent(node));
    return scheduler.getSchedulerNode(node.getNodeID()).getNumContainers() > before;
  }

  private int containers() {
    return applications.values().stream().mapToInt(this::containers).sum();
  }

  /** Those of the first attempt: an application whose master was killed has none. */
  private int containers(Application application) {
    FiCaSchedulerApp attempt = scheduler.getApplicationAttempt(application.attempt);
    boolean first = attempt != null && attempt.getApplicationAttemptId().equals(application.attempt);
    return first ? attempt.getLiveContainers().size() : 0;
  }
}
