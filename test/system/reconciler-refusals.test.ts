import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { Gateway } from "../sandbox/gateway";
import { Login } from "../sandbox/login";
import { refuse } from "../sandbox/world";
import { codes, DEFAULTS, deploy, sparkDefaults, useAzure } from "../support/reconciler";

const azure = useAzure();
const EDIT_OF_SETTING = { settings: sparkDefaults({ "spark.mine": "a-long-value" }) };
const EDIT = {
  ...EDIT_OF_SETTING,
  workers: { count: 3 },
  gateway: { username: "admin", password: "Another-Horse-43" },
};

function expectEdited({ cluster }) {
  const found = [cluster.config(DEFAULTS)["spark.mine"], cluster.workerCount, cluster.gatewayPassword];
  expect(found).toEqual(["a-long-value", 3, "Another-Horse-43"]);
}

let check;

/** Has ARM or the gateway refuse up to `times` of the calls that match, in ways that the stand-in has no fault for. */
function refuseCalls(pattern, times, ...refusal) {
  check = ({ service, method, path }) =>
    pattern.test(`${service} ${method} ${path}`) && times-- > 0 && refuse(...refusal);
}

beforeAll(() => {
  for (const [door, name] of [
    [Login.prototype, "authorize"],
    [Gateway.prototype, "admit"],
  ]) {
    const original = door[name];
    vi.spyOn(door, name).mockImplementation(function (request, ...rest) {
      check?.(request);
      return original.call(this, request, ...rest);
    });
  }
});
afterEach(() => (check = undefined));

test("a role that is not yet effective is waited for, up to a deadline", async () => {
  const stack = await deploy(azure());
  refuseCalls(/^arm/, Infinity, 403, "AuthorizationFailed", "The client does not have authorization.");
  stack.timing = { retry: 100 };
  expect(await stack.failure(EDIT)).toMatchObject({
    code: "azure-forbidden",
    message: expect.stringContaining("AuthorizationFailed"),
  });
  refuseCalls(/^arm/, 3, 403, "AuthorizationFailed", "The client does not have authorization.");
  stack.timing = {};
  await stack.up();
  expectEdited(stack);
  expect(stack.progress[0]).toMatch(/403: AuthorizationFailed.*Trying again/);
});

test.each([
  [403, "RequestDisallowedByPolicy"],
  [409, "ScopeLocked"],
])("%i %s is not tried again", async (status, code) => {
  const stack = await deploy(azure());
  refuseCalls(/resize/, 1, status, code, "No.");
  expect((await stack.failure(EDIT)).message).toContain(code);
});

test("a 400 for another operation is waited out like a 409", async () => {
  const stack = await deploy(azure());
  refuseCalls(/resize/, 2, 400, "BadRequest", "Another operation is in progress.");
  await stack.up(EDIT);
  expectEdited(stack);
});

test("a gateway that lags behind a new password is waited for", async () => {
  const stack = await deploy(azure());
  refuseCalls(/^ambari/, 3, 401, "Unauthorized", "Invalid password.");
  await stack.up(EDIT);
  expectEdited(stack);
});

test("a login that the gateway refuses is not tried again, which could lock it", async () => {
  const stack = await deploy(azure());
  refuseCalls(/^ambari/, 1, 401, "Unauthorized", "Invalid password.");
  expect((await stack.failure(EDIT_OF_SETTING)).code).toBe("gateway-login-refused");
});

test("an identity that may not read the gateway's password can still refresh and set it", async () => {
  const stack = await deploy(azure());
  refuseCalls(/getGatewaySettings/, Infinity, 403, "AuthorizationFailed", "No.");
  expect(await stack.refresh()).toEqual(stack.desired);
  await stack.up(EDIT);
  expectEdited(stack);
});

test("Ambari's reason for a refusal is given without the value", async () => {
  const stack = await deploy(azure());
  refuseCalls(/ambari PUT/, 1, 500, "Error", "Cannot store a-long-value.");
  expect((await stack.failure(EDIT_OF_SETTING)).message).toMatch(/500: Cannot store \[hidden\]\. \[ambari-refused\]/);
});

test("where Azure does not tell the password, one that a failed update set is taken back", async () => {
  const stack = await deploy(azure());
  refuseCalls(/getGatewaySettings/, Infinity, 403, "AuthorizationFailed", "No.");
  azure().faults.set("restartFails", { times: 1 });
  await stack.failure(EDIT);
  await stack.up(stack.previous);
  expect(stack.cluster.gatewayPassword).toBe(stack.desired.gateway.password);
});

test("a 403 from the network, which has no reason from Ambari, counts as out of reach", async () => {
  const stack = await deploy(azure());
  refuseCalls(/^ambari/, Infinity, 403, "Forbidden", "");
  await stack.up({ workers: { count: 3 } });
  expect(codes(stack.warnings)).toEqual(["gateway-unreachable"]);
});
