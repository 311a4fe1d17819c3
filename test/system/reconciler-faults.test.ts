import { describe, expect, test } from "vitest";
import { GATEWAY_PASSWORD } from "../sandbox";
import {
  codes,
  createCluster,
  DEFAULTS,
  deploy,
  MEMORY,
  OPTIONS,
  persisted,
  restarted,
  runsAfterCreate,
  scripts,
  sparkDefaults,
  useAzure,
} from "../support/reconciler";

const azure = useAzure();
const NEW_PASSWORD = "Another-Horse-43";
const memory = (value) => ({ settings: sparkDefaults({ [MEMORY]: value }) });

const start = () => deploy(azure(), scripts(azure(), { a: "1", b: "1" }));

/** An edit that takes every route. */
const edit = () => ({
  ...memory("6144m"),
  ...scripts(azure(), { a: "2", b: "1" }),
  workers: { count: 3 },
  tags: { team: "data" },
  gateway: { username: "admin", password: NEW_PASSWORD },
});

function expectEdited({ cluster }) {
  expect(cluster.config(DEFAULTS)[MEMORY]).toBe("6144m");
  expect(persisted(cluster)).toEqual(["a(2)", "b(1)"]);
  expect([cluster.workerCount, cluster.tags, cluster.gatewayPassword]).toEqual([3, { team: "data" }, NEW_PASSWORD]);
  expect(cluster.staleClients).toEqual([]);
}

/** Matches the first try of every distinct call. */
function firstTries(service) {
  const seen = new Set();
  return (call) => {
    const key = `${call.method} ${call.path} ${call.query}`;
    return service.test(call.service) && !seen.has(key) && Boolean(seen.add(key));
  };
}

describe("a fault that passes costs no second run, write or restart", () => {
  test.each([
    ["throttled", () => ({ retryAfterSeconds: 0, match: firstTries(/arm/) })],
    ["conflict", () => ({ match: firstTries(/arm/) })],
    ["badGateway", () => ({ match: firstTries(/ambari/) })],
    ["droppedConnection", () => ({ when: "before", match: firstTries(/arm|ambari/) })],
    ["droppedConnection", () => ({ when: "after", match: firstTries(/arm|ambari/) })],
    ["expiredToken", () => ({ match: firstTries(/arm/) })],
    ["operationSlow", () => ({ times: 5 })],
    ["stillApplying", () => ({ reads: 3 })],
    ["staleLag", () => ({ reads: 4 })],
    ["pagedLists", () => ({})],
  ])("%s (%#)", async (fault, options) => {
    const stack = await start();
    const before = azure().faults.fired(fault);
    azure().faults.set(fault, options());
    await stack.up(edit());
    expect(azure().faults.fired(fault)).toBeGreaterThan(before);
    expectEdited(stack);
    expect(runsAfterCreate(stack.cluster)).toEqual(["a(2)"]);
    expect([stack.cluster.configVersions(DEFAULTS).length, stack.cluster.restarts.length]).toEqual([3, 1]);
    expect(stack.warnings).toEqual([]);
  });
});

describe("a fault that lasts is a clear error, after which a plain update succeeds", () => {
  // Only the deadline that the fault runs into: on a busy machine, a healthy step would miss the others.
  const SHORT_DEADLINE = {
    throttled: { retry: 300 },
    badGateway: { retry: 300 },
    droppedConnection: { retry: 300 },
    expiredToken: { retry: 300 },
    conflict: { operation: 300 },
    operationHangs: { operation: 300 },
    gatewayUnreachable: { contact: 300 },
    restartHangs: { restart: 300 },
  };

  test.each([
    ["throttled", { retryAfterSeconds: 0, match: /resize/ }, "azure-refused", /resize with 429: \w+/],
    ["conflict", { match: /resize/ }, "azure-refused", /409: Conflict: Another operation/],
    ["badGateway", { match: /ambari PUT/ }, "gateway-unreachable", /answered 502/],
    ["droppedConnection", { match: /^arm/ }, "azure-unreachable", /did not answer/],
    ["expiredToken", {}, "azure-refused", /401: ExpiredAuthenticationToken/],
    ["gatewayUnreachable", {}, "gateway-unreachable", /spark2-defaults .* set gateway\.url/],
    ["operationFails", { match: /resize/, code: "QuotaExceeded" }, "operation-failed", /the resize: QuotaExceeded/],
    ["operationFails", { match: /execute/, code: "Unlucky" }, "operation-failed", /the script "a": Unlucky/],
    ["operationHangs", { match: /resize/ }, "timed-out", /waiting for the resize/],
    ["scriptFails", {}, "script-failed", /ScriptExecutionFailed/],
    ["restartFails", {}, "restart-failed", /FAILED[^]*hn0-[^]*Address already in use[^]*errors-\d+\.txt/],
    ["restartHangs", {}, "timed-out", /waiting for the restart of the clients of Spark/],
  ])("%s %j", async (fault, options, code, message) => {
    const stack = await start();
    stack.timing = SHORT_DEADLINE[fault] ?? {};
    azure().faults.set(fault, options);
    if (fault === "operationHangs")
      azure().faults.set("operationSlow", { match: () => stack.cluster.state !== "Running" });
    const error = await stack.failure(edit());
    expect(error).toMatchObject({ name: "LiveError", code, message: expect.stringMatching(message) });
    expect(JSON.stringify([error.message, stack.progress])).not.toMatch(/Horse|sandbox-(access|client)|MIIH|6144m/);

    azure().faults.clear();
    stack.timing = {};
    await stack.up();
    expectEdited(stack);
  });
});

test("Retry-After is waited for", async () => {
  const stack = await start();
  const times = [];
  azure().faults.set("throttled", {
    retryAfterSeconds: 1,
    match: ({ path }) => /resize$/.test(path) && times.push(Date.now()) === 1,
  });
  await stack.up({ workers: { count: 3 } });
  expect(times.at(-1) - times[0]).toBeGreaterThanOrEqual(990);
});

test("a restart that a failed run left going is waited for, with progress, and not repeated", async () => {
  const stack = await start();
  stack.timing = { restart: 100 };
  azure().faults.set("restartHangs");
  await stack.failure(memory("6144m"));
  stack.timing = {};
  const update = stack.up();
  await expect
    .poll(() => stack.progress.join(), { timeout: 20_000 })
    .toMatch(/Waiting for an earlier restart \(0 s of at most 30 min\)/);
  azure().faults.clear();
  await update;
  expect(stack.cluster.restarts.map(({ status }) => status)).toEqual(["COMPLETED"]);
});

test("marks that come too late for the restart are not missed", async () => {
  const stack = await start();
  azure().faults.set("staleLag", { reads: 2 });
  await stack.up({
    settings: { "capacity-scheduler": { a: "1" }, "yarn-site": { b: "1" }, ...stack.desired.settings },
  });
  expect([restarted(stack.cluster), stack.cluster.staleServices]).toEqual([["MAPREDUCE2", "YARN"], []]);
});

describe("a script that fails on one node", () => {
  async function failed(output) {
    const stack = await deploy(azure(), scripts(azure(), { a: "1", b: "1", c: "1" }));
    azure().faults.set("longScriptIds");
    azure().faults.set("scriptFails", { script: "b", host: "wn1", output, times: 1 });
    return {
      stack,
      error: await stack.failure({ ...scripts(azure(), { a: "2", b: "2", c: "1" }), ...memory("a-long-value") }),
    };
  }

  test("is named with its host, last output and logs, and no secret", async () => {
    const noise = Array.from({ length: 500 }, (_, line) => `line ${line}`).join("\n");
    const { error } = await failed(
      `${noise}\ncurl https://x.example/a?sig=abc ${GATEWAY_PASSWORD} a-long-value\ndisk full`,
    );
    expect(error.message).toMatch(
      /"b"[^]*on wn1-spark\S+ FAILED, exit code 1[^]*\| disk full\n.*\/var\/lib\/ambari-agent\/data\/errors-\d+\.txt/,
    );
    expect(error.message).toContain("| curl https://x.example/a?[hidden] [hidden] [hidden]\n");
    expect(error.message).not.toMatch(/line 400|hn0/);
  });

  test("leaves its old version for new workers, in its old place", async () => {
    const { stack } = await failed("no");
    await stack.cluster.resize(3);
    expect(stack.cluster.nodes.at(-1).ran.map(({ name, parameters }) => name + parameters)).toEqual(["a2", "b1", "c1"]);
  });

  test("is run in its old version when the edit is taken back, since other nodes ran the new", async () => {
    const { stack } = await failed("no");
    await stack.up(scripts(azure(), { a: "2", b: "1", c: "1" }));
    expect(runsAfterCreate(stack.cluster)).toEqual(["a(2)", "b(2)", "b(1)"]);
    expect(persisted(stack.cluster)).toEqual(["a(2)", "b(1)", "c(1)"]);
  });

  test("warns if the old version cannot be persisted again", async () => {
    const stack = await start();
    azure().world.state.clusters[stack.cluster.name.toLowerCase()].history = [];
    azure().faults.set("scriptFails");
    await stack.failure(scripts(azure(), { a: "2", b: "1" }));
    expect(codes(stack.warnings)).toEqual(["script-not-restored"]);
  });
});

test("a script that Azure cannot fetch is named, and the old one stays", async () => {
  const stack = await start();
  const error = await stack.failure(scripts(azure(), { a: { uri: "https://nowhere.example/a.sh?sig=abc" }, b: "1" }));
  expect(error.message).toMatch(/"a" could not be run.*InvalidScriptLocation/);
  expect(persisted(stack.cluster)).toEqual(["a(1)", "b(1)"]);
});

describe("a hand edit between our read and our write", () => {
  test("is kept, and ours wins only on our own keys", async () => {
    const stack = await deploy(azure(), { additions: sparkDefaults({ [OPTIONS]: "-Dmine=1" }) });
    const options = stack.cluster.config(DEFAULTS)[OPTIONS];
    const properties = { theirs: "1", "spark.master": undefined, [MEMORY]: "1g", [OPTIONS]: `-Dtheirs ${options}` };
    azure().faults.set("concurrentEdit", { properties, times: 1 });
    await stack.up({ ...memory("6144m"), additions: sparkDefaults({ [OPTIONS]: "-Dmine=2" }) });
    const config = stack.cluster.config(DEFAULTS);
    expect(config).toMatchObject({
      theirs: "1",
      [MEMORY]: "6144m",
      [OPTIONS]: `-Dtheirs ${options.replace("mine=1", "mine=2")}`,
    });
    expect(config).not.toHaveProperty(["spark.master"]);
  });

  test("is kept when the run is broken off right after the write", async () => {
    const stack = await start();
    azure().faults.set("concurrentEdit", { properties: { theirs: "1" }, times: 1 });
    azure().faults.set("badGateway", { match: () => stack.cluster.config(DEFAULTS)[MEMORY] === "6144m" });
    stack.timing = { retry: 0 };
    await stack.failure(memory("6144m"));
    expect(stack.cluster.config(DEFAULTS).theirs).toBeUndefined();
    azure().faults.clear();
    await stack.up();
    expect(stack.cluster.config(DEFAULTS).theirs).toBe("1");
  });

  test("at every write ends in an error, and the last is still not lost", async () => {
    const stack = await start();
    azure().faults.set("concurrentEdit");
    expect((await stack.failure(memory("6144m"))).code).toBe("change-not-kept");
    azure().faults.clear();
    await stack.up();
    expect(stack.cluster.config(DEFAULTS)["edited.by.hand"]).toBe(String(azure().faults.fired("concurrentEdit")));
  });

  test("to another service does not get that service restarted", async () => {
    const stack = await start();
    const match = ({ method }) => void (method === "PUT" && stack.cluster.editConfig("hive-env", { theirs: "1" }));
    azure().faults.set("badGateway", { match });
    await stack.up({ additions: { "spark2-env": { content: "export A=1" } } });
    expect(stack.cluster.staleServices).toEqual(["HIVE"]);
  });
});

describe("with the gateway out of reach", () => {
  async function unreachable(args = {}) {
    const stack = await createCluster(azure(), args);
    stack.timing = { contact: 100 };
    azure().faults.set("gatewayUnreachable");
    return stack;
  }

  test("a create and ARM's edits go through with a warning", async () => {
    const stack = await unreachable({ additions: sparkDefaults({ "spark.executor.extraClassPath": "/libs/*" }) });
    await stack.up();
    await stack.up({ workers: { count: 3 }, ...scripts(azure(), { a: "1" }) });
    expect(codes(stack.warnings)).toEqual(["gateway-unreachable"]);
    expect([stack.cluster.workerCount, persisted(stack.cluster)]).toEqual([3, ["a(1)"]]);
  });

  test("a closed port is not waited for when there is nothing to write", async () => {
    const stack = await createCluster(azure());
    await stack.up({ gateway: { ...stack.desired.gateway, url: `https://127.0.0.1:${azure().world.closedPort}` } });
    expect([codes(stack.warnings), stack.progress]).toEqual([["gateway-unreachable"], []]);
  });

  test("an addition that the create request lacks fails, also the second time", async () => {
    const stack = await unreachable({ additions: { "spark2-env": { content: "export A=1" } } });
    expect((await stack.failure()).code).toBe("gateway-unreachable");
    expect((await stack.failure()).code).toBe("gateway-unreachable");
  });

  test("gateway.url is a way in, and the create request's keys are then known as ours", async () => {
    const stack = await unreachable();
    await stack.up();
    azure().faults.clear();
    stack.timing = {};
    await stack.up({ settings: {}, gateway: { ...stack.desired.gateway, url: `${azure().gatewayUrl}/` } });
    expect(stack.cluster.config(DEFAULTS)).not.toHaveProperty([MEMORY]);
  });

  test("the password is never sent to another machine in clear", async () => {
    const stack = await unreachable();
    const error = await stack.failure({ gateway: { ...stack.desired.gateway, url: "http://ambari.invalid" } });
    expect(error.message).toContain("gateway.url must be an https://");
  });
});
