import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyPairGeneratorSpi;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Security;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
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
import org.apache.hadoop.yarn.server.resourcemanager.rmnode.RMNode;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.capacity.CapacityScheduler;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.capacity.CapacitySchedulerConfiguration;
import org.apache.hadoop.yarn.server.resourcemanager.scheduler.event.NodeUpdateSchedulerEvent;
import org.apache.hadoop.yarn.util.resource.ResourceUtils;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;

/**
 * Puts Spark applications before Hadoop's capacity scheduler, with HDInsight's queues, in one process and with no
 * sockets. Each line of input is a scenario as key=value words. Each line of output has the executors that every
 * application was granted, with -1 for one whose master never started.
 */
public final class Scheduler {
  private static final int THRIFT_MASTER_MIB = 1536;

  private final Map<String, String> scenario = new TreeMap<>();
  private final List<RMNode> nodes = new ArrayList<>();
  private final Random random;
  private MockRM rm;
  private CapacityScheduler scheduler;

  public static void main(String[] args) throws Exception {
    Logger.getRootLogger().getLoggerRepository().setThreshold(Level.OFF);
    OneKeyPair.install();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    try {
      for (String line; (line = input.readLine()) != null; ) {
        System.out.println("granted " + new Scheduler(line).play());
      }
    } catch (Throwable error) {
      error.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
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

  private Scheduler(String line) {
    for (String word : line.split(" ")) scenario.put(word.split("=")[0], word.split("=")[1]);
    random = new Random(number("seed"));
  }

  private int number(String key) {
    return Integer.parseInt(scenario.get(key));
  }

  private String play() throws Exception {
    start();
    for (int head = 0; head < 2; head++) {
      RMApp thrift = submit("thriftsvr", THRIFT_MASTER_MIB, 1);
      // On the very smallest cluster, the limit on masters in Thrift's own queue holds the second one back.
      boolean mayWait = head == 1 && 0.33 * scheduler.getClusterResource().getMemorySize() < 2 * THRIFT_MASTER_MIB;
      if (!startMaster(thrift) && !mayWait) throw new IllegalStateException("No room for a Thrift master");
    }

    // "queued": each application takes all it can before the next arrives. "together": all masters start first.
    // "mixed": each takes a random part of its executors before the next arrives.
    String arrival = scenario.get("arrival");
    List<RMApp> apps = new ArrayList<>();
    List<MockAM> masters = new ArrayList<>();
    for (int index = 0; index < number("apps"); index++) {
      RMApp app = submit("default", number("driverMiB"), number("driverCores"));
      apps.add(app);
      if (!startMaster(app)) continue;
      MockAM master = register(app);
      masters.add(master);
      if (arrival.equals("together")) continue;
      ask(master);
      if (arrival.equals("queued")) settle();
      else beatAtRandom(random.nextInt(number("executors") + 1));
    }
    if (arrival.equals("together")) for (MockAM master : masters) ask(master);
    settle();

    String granted = apps.stream().map(app -> String.valueOf(containers(app) - 1)).collect(Collectors.joining(" "));
    rm.stop();
    return granted;
  }

  private void start() throws Exception {
    CapacitySchedulerConfiguration queues = new CapacitySchedulerConfiguration(new YarnConfiguration(), false);
    queues.setQueues("root", new String[] {"default", "thriftsvr"});
    for (String queue : new String[] {"root.default", "root.thriftsvr"}) {
      queues.setCapacity(queue, 50);
      queues.setMaximumCapacity(queue, 100);
      queues.setUserLimitFactor(queue, 10);
    }
    queues.setFloat("yarn.scheduler.capacity.maximum-am-resource-percent", 0.33f);
    queues.setInt("yarn.scheduler.capacity.node-locality-delay", 0);
    YarnConfiguration conf = new YarnConfiguration(queues);
    conf.set(YarnConfiguration.RM_SCHEDULER, CapacityScheduler.class.getName());
    conf.set(YarnConfiguration.RM_HOSTNAME, "127.0.0.1");
    // The default would look each node's name up.
    conf.set("net.topology.node.switch.mapping.impl", "org.apache.hadoop.net.StaticMapping");
    scenario.forEach((key, value) -> {
      if (key.startsWith("yarn.")) conf.set(key, value);
    });

    ResourceUtils.resetResourceTypes(conf);
    rm = new MockRM(conf);
    rm.start();
    scheduler = (CapacityScheduler) rm.getResourceScheduler();
    for (int index = 0; index < number("workers"); index++) {
      MockNM manager = rm.registerNode(
          "127.0.0.1:" + (1000 + index), number(YarnConfiguration.NM_PMEM_MB), number(YarnConfiguration.NM_VCORES));
      rm.drainEvents();
      nodes.add(rm.getRMContext().getRMNodes().get(manager.getNodeId()));
    }
  }

  private RMApp submit(String queue, int mib, int cores) throws Exception {
    MockRMAppSubmissionData data = MockRMAppSubmissionData.Builder.createWithResource(Resource.newInstance(mib, cores), rm)
        .withQueue(queue).withUser(queue.equals("default") ? "livy" : "hive").withWaitForAppAcceptedState(false).build();
    RMApp app = MockRMAppSubmitter.submit(rm, data);
    rm.drainEvents();
    return app;
  }

  /** The queue is first in, first out, so a master may have to wait for the executors of earlier applications. */
  private boolean startMaster(RMApp app) {
    for (int idle = 0; idle < 3; idle++) {
      for (RMNode node : order()) {
        if (containers(app) > 0) return true;
        if (beat(node)) idle = -1;
      }
    }
    return containers(app) > 0;
  }

  private MockAM register(RMApp app) throws Exception {
    rm.drainEvents();
    MockAM master = rm.sendAMLaunched(app.getCurrentAppAttempt().getAppAttemptId());
    master.registerAppAttempt(false);
    rm.drainEvents();
    return master;
  }

  private void ask(MockAM master) throws Exception {
    Resource size = Resource.newInstance(number("executorMiB"), number("executorCores"));
    ResourceRequest request =
        ResourceRequest.newInstance(Priority.newInstance(1), ResourceRequest.ANY, size, number("executors"));
    master.allocate(new ArrayList<>(List.of(request)), new ArrayList<>());
  }

  /** Heartbeats go on until three rounds in a row have granted nothing. */
  private void settle() {
    for (int idle = 0; idle < 3; idle++) {
      for (RMNode node : order()) {
        // With "pack", a node beats until it is full, as when it is the only one awake.
        while (beat(node)) {
          idle = -1;
          if (!scenario.get("nodes").equals("pack")) break;
        }
      }
    }
  }

  private void beatAtRandom(int beats) {
    for (int count = 0; count < beats; count++) beat(nodes.get(random.nextInt(nodes.size())));
  }

  private List<RMNode> order() {
    if (scenario.get("nodes").equals("shuffle")) Collections.shuffle(nodes, random);
    if (scenario.get("nodes").equals("spread")) Collections.rotate(nodes, -1);
    return new ArrayList<>(nodes);
  }

  /** One heartbeat of a node. Returns whether it was given a container. */
  private boolean beat(RMNode node) {
    int before = scheduler.getSchedulerNode(node.getNodeID()).getNumContainers();
    scheduler.handle(new NodeUpdateSchedulerEvent(node));
    return scheduler.getSchedulerNode(node.getNodeID()).getNumContainers() > before;
  }

  private int containers(RMApp app) {
    return scheduler.getApplicationAttempt(app.getCurrentAppAttempt().getAppAttemptId()).getLiveContainers().size();
  }
}
