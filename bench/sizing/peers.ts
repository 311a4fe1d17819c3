import { deepStrictEqual } from "node:assert";

/** A point of the grid. */
export interface Case {
  vmSize: string;
  vcpus: number;
  memoryGiB: number;
  yarnMiB: number;
  workers: number;
  apps: number;
}

/** What each application asks of YARN. */
export interface Ask {
  executors: number;
  cores: number;
  heapMiB: number;
  overheadMiB: number;
  driverMiB: number;
}

const { floor, max, min, ceil, trunc } = Math;

/** No peer sizes the driver, so each has Spark's default. An application always asks for at least one executor. */
function ask(executors: number, cores: number, heapMiB: number, overheadMiB = max(384, trunc(heapMiB * 0.1))): Ask {
  return { executors: max(1, floor(executors)), cores, heapMiB, overheadMiB, driverMiB: 1408 };
}

/**
 * The published formulas, restated. Only Microsoft's takes a number of applications. The others get the same courtesy:
 * their executors are divided among the applications, less one for each master where the formula leaves one.
 */
export const PEERS: Record<string, (point: Case) => Ask> = {
  "Microsoft's formula": ({ vcpus, yarnMiB, workers, apps }) => {
    const heapMiB = min(6144, yarnMiB - 512);
    return ask(min((workers * yarnMiB) / heapMiB, (2 * workers * vcpus) / 4) / apps, 4, heapMiB);
  },
  "HDInsight's stock rule": ({ vcpus, yarnMiB, workers, apps }) => {
    const perNode = floor((2 * vcpus - 1) / 3);
    return ask((workers * perNode) / apps, 3, floor(yarnMiB / perNode) - 512, 384);
  },
  Cloudera: ({ vcpus, yarnMiB, workers, apps }) => {
    const perNode = max(1, floor((vcpus - 1) / 5));
    return ask((workers * perNode) / apps - 1, min(5, vcpus - 1), floor(((yarnMiB / perNode) * 0.93) / 1024) * 1024);
  },
  AWS: ({ vcpus, memoryGiB, workers, apps }) => {
    const perNode = max(1, floor((vcpus - 1) / 5));
    const share = floor(memoryGiB / perNode);
    return ask((workers * perNode) / apps - 1, min(5, vcpus - 1), floor(share * 0.9) * 1024, ceil(share * 0.1) * 1024);
  },
  Dataproc: ({ vcpus, yarnMiB, workers, apps }) => ask((2 * workers) / apps, vcpus / 2, floor(yarnMiB / 2 / 1.1) + 1),
};

/** Holds each restatement to a result that its authors published. */
export function checkPeers(): void {
  const published: [string, Omit<Case, "vmSize">, number[]][] = [
    ["Microsoft's formula", { vcpus: 8, memoryGiB: 28, yarnMiB: 25_600, workers: 8, apps: 2 }, [16, 4, 6144]],
    ["HDInsight's stock rule", { vcpus: 8, memoryGiB: 28, yarnMiB: 25_600, workers: 4, apps: 4 }, [5, 3, 4608]],
    ["Cloudera", { vcpus: 16, memoryGiB: 64, yarnMiB: 64_512, workers: 6, apps: 1 }, [17, 5, 19 * 1024]],
    ["AWS", { vcpus: 48, memoryGiB: 384, yarnMiB: 385_024, workers: 19, apps: 1 }, [170, 5, 37 * 1024]],
    ["Dataproc", { vcpus: 4, memoryGiB: 32, yarnMiB: 24_576, workers: 2, apps: 1 }, [4, 2, 11_171]],
  ];
  for (const [name, point, expected] of published) {
    const { executors, cores, heapMiB } = PEERS[name]({ vmSize: "", ...point });
    deepStrictEqual([name, executors, cores, heapMiB], [name, ...expected]);
  }
}
