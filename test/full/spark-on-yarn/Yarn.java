import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import org.apache.hadoop.service.Service;
import org.apache.hadoop.yarn.api.ApplicationClientProtocol;
import org.apache.hadoop.yarn.api.protocolrecords.GetNewApplicationRequest;
import org.apache.hadoop.yarn.api.protocolrecords.SubmitApplicationRequest;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.api.records.ApplicationSubmissionContext;
import org.apache.hadoop.yarn.api.records.ContainerLaunchContext;
import org.apache.hadoop.yarn.api.records.Priority;
import org.apache.hadoop.yarn.api.records.Resource;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.nodemanager.NodeManager;
import org.apache.hadoop.yarn.server.resourcemanager.ResourceManager;

/**
 * Runs a ResourceManager and a NodeManager with the yarn-site.xml on the class path. Once they are ready it writes their
 * settings, with the ports that they took, to the file in its argument. It ends, with every container, when its standard
 * input closes, so it cannot outlive the test.
 */
public class Yarn {
  /** What the masters of HDInsight's two Thrift servers hold on every cluster. */
  private static final int THRIFT_MIB = 2 * 1536;

  public static void main(String[] args) throws Exception {
    Thread.currentThread().setUncaughtExceptionHandler((thread, error) -> {
      error.printStackTrace();
      System.exit(1);
    });
    new Thread(Yarn::exitWithInput).start();
    // Lets two daemons share one JVM.
    DefaultMetricsSystem.setMiniClusterMode(true);

    ResourceManager resourceManager = new ResourceManager();
    resourceManager.init(new YarnConfiguration());
    resourceManager.start();

    Service nodeManager = new NodeManager();
    Runtime.getRuntime().addShutdownHook(new Thread(nodeManager::stop));
    nodeManager.init(new YarnConfiguration(resourceManager.getConfig()));
    nodeManager.start();

    holdThriftMemory(resourceManager.getClientRMService());
    while (resourceManager.getResourceScheduler().getRootQueueMetrics().getAllocatedMB() < THRIFT_MIB) Thread.sleep(100);

    try (OutputStream file = new FileOutputStream(args[0])) {
      resourceManager.getConfig().writeXml(file);
    }
    System.out.println("ready");
  }

  private static void holdThriftMemory(ApplicationClientProtocol client) throws Exception {
    ApplicationId id = client.getNewApplication(GetNewApplicationRequest.newInstance()).getApplicationId();
    List<String> command = Collections.singletonList("sleep 3600");
    ContainerLaunchContext master = ContainerLaunchContext.newInstance(null, null, command, null, null, null);
    client.submitApplication(SubmitApplicationRequest.newInstance(ApplicationSubmissionContext.newInstance(
        id, "thrift", "thriftsvr", Priority.UNDEFINED, master, false, true, 1, Resource.newInstance(THRIFT_MIB, 1))));
  }

  private static void exitWithInput() {
    try {
      System.in.read();
    } catch (java.io.IOException error) {
      error.printStackTrace();
    }
    System.exit(0);
  }
}
