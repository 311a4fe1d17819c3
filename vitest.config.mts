import { defineConfig } from "vitest/config";

const MINUTES = 60_000;

/** Tests that start other programs: the Pulumi engine, a JVM, a package manager. */
const withPrograms = (name: string) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup: "test/support/before-system-tests.ts",
    testTimeout: 10 * MINUTES,
    hookTimeout: 30 * MINUTES,
    // Each of these is a Pulumi CLI, a program and two plugins.
    maxConcurrency: 2,
  },
});

// A test that wants the resolver names one, so that no result depends on what the machine has.
process.env.HDINSIGHT_SPARK_UV = "no-uv-in-tests";

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { name: "unit", include: ["test/unit/**/*.test.ts"], testTimeout: MINUTES, isolate: false } },
      withPrograms("system"),
      withPrograms("full"),
    ],
  },
});
