import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";

/** Below the ports that Linux (from 32768) and macOS (from 49152) give to a server that asks for any. */
const [FIRST, LAST] = [21_000, 21_999];

/**
 * A loopback port for a program that has to be told one. A JVM binds it many seconds later, and by then a port that the
 * system chose may have gone to one of Pulumi's servers in another test. The UDP port of the same number is the lock
 * between tests, and is held until this process ends.
 */
export async function reservePort(): Promise<number> {
  for (let port = FIRST; port <= LAST; port++) {
    const lock = createSocket("udp4").bind(port, "127.0.0.1").unref();
    if ((await binds(lock)) && (await isUnused(port))) return port;
    lock.close();
  }
  throw new Error(`No port from ${FIRST} to ${LAST} is free.`);
}

const binds = (socket: NodeJS.EventEmitter) => once(socket, "listening").then(Boolean, () => false);

async function isUnused(port: number): Promise<boolean> {
  const server = createServer().listen(port, "127.0.0.1");
  const isBound = await binds(server);
  await new Promise((resolve) => server.close(resolve));
  return isBound;
}
