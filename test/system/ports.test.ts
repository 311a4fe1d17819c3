import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { expect, test } from "vitest";
import { reservePort } from "../support/ports";

const RANGE = "/proc/sys/net/ipv4/ip_local_port_range";

test.runIf(existsSync(RANGE))(
  "a reserved port is none that the system gives to a server that asks for any",
  async () => {
    const [lowest] = readFileSync(RANGE, "utf8").split(/\s/).map(Number);
    expect(await reservePort()).toBeLessThan(lowest);
  },
);

test("a port is reserved once, and not while a server listens on it", async ({ onTestFinished }) => {
  const next = (await reservePort()) + 1;
  // If it cannot listen, another server does.
  const server = createServer().listen(next, "127.0.0.1");
  await once(server, "listening").catch(() => {});
  onTestFinished(() => void server.close());
  const ports = await Promise.all([reservePort(), reservePort(), reservePort()]);
  expect(new Set([next - 1, next, ...ports]).size).toBe(5);
});
