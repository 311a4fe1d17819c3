// Real services on loopback, for libraries to talk to.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { azuriteScript } from ".";
import { reservePort } from "../ports";

/** Starts a program, and waits until it listens on `port`. Gives the function that ends it. */
export async function serve(port: number, command: string, args: string[], options = {}): Promise<() => void> {
  const child = spawn(command, args, options);
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log = (log + text).slice(-8000)));
  const stop = () => void child.kill("SIGKILL");
  for (const deadline = Date.now() + 8 * 60_000; child.exitCode === null && Date.now() < deadline; await sleep(300)) {
    const socket = connect(port, "127.0.0.1");
    const isOpen = await once(socket, "connect").then(Boolean, () => false);
    socket.destroy();
    if (isOpen) return stop;
  }
  stop();
  throw new Error(`${command} did not start:\n${log}`);
}

/** Azurite's blob service, in memory, with one account. */
export async function startAzurite() {
  const [port, key] = [await reservePort(), randomBytes(32).toString("base64")];
  const options = `--blobHost 127.0.0.1 --blobPort ${port} --inMemoryPersistence --skipApiVersionCheck --silent`;
  const env = { ...process.env, AZURITE_ACCOUNTS: `acme:${key}` };
  const stop = await serve(port, process.execPath, [await azuriteScript(), ...options.split(" ")], { env });
  const endpoint = `http://127.0.0.1:${port}/acme`;
  return {
    stop,
    connectionString: `DefaultEndpointsProtocol=http;AccountName=acme;AccountKey=${key};BlobEndpoint=${endpoint}`,
  };
}
