import { CAPACITY_SCHEDULER } from "../../ambari-config/queues";
import { toArmAutoscale } from "../../catalog/autoscale";
import { RELEASES } from "../../catalog/versions";
import { definedEntries, mapValues } from "../../common/records";
import { formatPath, isDeferred } from "../../diagnostics";
import { checkSetting } from "../../plan/settings";
import { type ManagedCluster, ROLES, ROLES_PATH, type Subject } from "../description";
import { parsedElsewhere } from "../schema";

const WORKERS = [...ROLES_PATH, ROLES.indexOf("workernode")];

/** The arguments of the planner, and its plan: the version, the workers, and Spark's and YARN's sizes. */
export const sizing: Subject<"sparkVersion" | "workers" | "workload" | "sparkConfFiles" | "sparkConf", ManagedCluster> =
  {
    schema: {
      sparkVersion: parsedElsewhere(),
      workers: parsedElsewhere(),
      workload: parsedElsewhere(),
      sparkConfFiles: parsedElsewhere(),
      sparkConf: parsedElsewhere(),
    },

    configure({ args, plan, checks }, { types, sparkDefaults }) {
      if (plan === undefined) return;
      Object.assign(sparkDefaults, plan.sparkDefaults);
      // The planner cannot wait for these.
      for (const [key, input] of definedEntries(args.sparkConf).filter(([, value]) => isDeferred(value))) {
        sparkDefaults[key] = input;
        const path = formatPath(["sparkConf", key]);
        checks.scalar(path, input, (value, secret) => {
          checkSetting(key, value, { sparkVersion: plan.sparkVersion, path, secret }, checks);
        });
      }
      for (const [key, value] of Object.entries(plan.yarnSite)) {
        const source = key.startsWith("yarn.resourcemanager.")
          ? "workload.queues"
          : "workers.vmSize, workers.cores and workers.yarnMemoryMiB";
        types.set("yarn-site", key, value, `the plan, from ${source}`);
      }
      for (const [key, value] of definedEntries(plan.capacityScheduler)) {
        types.set(CAPACITY_SCHEDULER, key, value, "the plan, from workload.queues");
      }
    },

    describe({ args: { sparkVersion, workers }, plan }) {
      const { autoscale } = workers;
      const { min, max, vmSize } = plan.workers;
      return {
        request: {
          properties: {
            clusterVersion: RELEASES[sparkVersion].clusterVersion,
            osType: "Linux",
            tier: "Standard",
            clusterDefinition: { kind: "Spark", componentVersion: { Spark: sparkVersion } },
          },
        },
        roles: {
          workernode: {
            targetInstanceCount: min,
            hardwareProfile: { vmSize },
            autoscaleConfiguration: autoscale && toArmAutoscale(autoscale),
          },
        },
        createOnly: { sparkVersion, "workers.vmSize": vmSize },
        desired: {
          workers: autoscale ? { autoscale } : { count: min },
          workerVmSize: vmSize,
          summary: {
            concurrentApps: plan.concurrentApps,
            executorsPerApp: plan.executorsPerApp,
            executorCores: plan.executor.cores,
            executorHeapMiB: plan.executor.heapMiB,
            ...(plan.queues && {
              queues: mapValues(plan.queues, (queue) => ({
                applications: queue.concurrentApps,
                guaranteed: queue.guaranteedExecutorsPerApp,
                alone: queue.maxExecutorsPerApp,
              })),
            }),
            nodes: { workers: `${min === max ? min : `${min} to ${max}`} x ${vmSize}` },
          },
        },
        managed: [
          { path: [...WORKERS, "hardwareProfile"], argument: "workers.vmSize" },
          { path: [...WORKERS, "autoscaleConfiguration"], argument: "workers.autoscale" },
          ...(autoscale ? [] : [{ path: [...WORKERS, "targetInstanceCount"], argument: "workers.count" }]),
        ],
      };
    },
  };
