import { once } from "node:events";
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import { type AddressInfo, connect, createServer, type Server } from "node:net";
import { text } from "node:stream/consumers";
import { type Call, type Json, Refusal, type Strings, type World } from "./world";

export interface Request extends Call {
  query: string;
  headers: IncomingHttpHeaders;
  /** `https://127.0.0.1:<port>`. */
  origin: string;
}

export interface Reply {
  status: number;
  /** Sent as JSON, unless it is a string. */
  body?: Json;
  headers?: Strings;
}

export interface Service {
  name: Call["service"];
  handle(request: Request): Reply | Promise<Reply>;
  /** The service's own way to word an error. */
  word(refusal: Refusal): Reply;
}

export const ok = (body?: Json): Reply => ({ status: 200, body });

/** Handlers by `"METHOD /path"`, where `*` stands for one segment and is passed on. */
export type Routes<Context> = Record<string, (context: Context, ...segments: string[]) => Reply | Promise<Reply>>;

export function route<Context>(routes: Routes<Context>, method: string, path: string, context: Context, flags = "") {
  for (const [pattern, handle] of Object.entries(routes)) {
    const found = new RegExp(`^${pattern.replaceAll("*", "([^/]+)")}/?$`, flags).exec(`${method} ${path || "/"}`);
    if (found) return handle(context, ...found.slice(1).map(decodeURIComponent));
  }
  throw new Refusal(404, "NotFound", `The sandbox has no route for ${method} ${path}.`);
}

export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** A port that refuses connections. It is the near end of a connection of ours, so no other server can take it. */
export async function holdClosedPort(): Promise<{ port: number; release(): void }> {
  const server = createServer((socket) => socket.on("error", () => {}).resume());
  const socket = connect({ port: await listen(server), host: "127.0.0.1", localAddress: "127.0.0.1" });
  await once(socket, "connect");
  return { port: socket.localPort!, release: () => void (socket.destroy(), server.close()) };
}

/** A request listener that logs each call and applies the faults of the wire. */
export function serve(world: World, serviceAt: (path: string) => Service) {
  return async (incoming: IncomingMessage, response: ServerResponse): Promise<void> => {
    const [path, query = ""] = incoming.url!.split(/\?(.*)/s);
    const service = serviceAt(path);
    const body = parseBody(await text(incoming).catch(() => ""));
    const call: Call = { service: service.name, method: incoming.method!, path, query, body };
    world.calls.push(call);
    const origin = `https://127.0.0.1:${incoming.socket.localPort}`;
    const request = { ...structuredClone(call), query, headers: incoming.headers, origin };
    const reply = await answerWithFaults(world, service, request);
    if (!reply) return void incoming.socket.destroy();
    call.status = reply.status;
    // Ambari labels its JSON as plain text.
    const type = service.name === "ambari" ? "text/plain" : "application/json";
    response.writeHead(reply.status, { ...(reply.body !== undefined && { "content-type": type }), ...reply.headers });
    response.end(typeof reply.body === "string" ? reply.body : JSON.stringify(reply.body));
  };
}

/** No reply means a dropped connection. */
async function answerWithFaults({ faults }: World, service: Service, request: Request): Promise<Reply | undefined> {
  if (service.name === "login" || service.name === "metadata") return answer(service, request);
  await faults.take("meanwhile", request)?.act(request);
  const broken = faults.takeBreakOff();
  if (broken) {
    if (broken.when === "after") await answer(service, request);
    return broken.how === "drop" ? undefined : service.word(new Refusal(400, "BrokenOff", "The run was broken off."));
  }
  if (service.name !== "arm" && faults.take("gatewayUnreachable", request)) return undefined;
  const dropped = faults.take("droppedConnection", request);
  if (dropped) {
    if (dropped.when === "after") await answer(service, request);
    return undefined;
  }
  if (service.name !== "arm" && faults.take("badGateway", request)) {
    const page = "<html><body><h2>502 - Web server received an invalid response as a gateway.</h2></body></html>";
    return { status: 502, body: page, headers: { "content-type": "text/html" } };
  }
  const throttled = service.name === "arm" && faults.take("throttled", request);
  if (throttled) {
    const reply = service.word(new Refusal(429, "TooManyRequests", "Too many requests. Try again later."));
    return { ...reply, headers: { "retry-after": String(throttled.retryAfterSeconds ?? 0) } };
  }
  return answer(service, request);
}

async function answer(service: Service, request: Request): Promise<Reply> {
  try {
    return await service.handle(request);
  } catch (error) {
    return service.word(error instanceof Refusal ? error : new Refusal(500, "SandboxError", error.stack));
  }
}

function parseBody(body: string): Json {
  try {
    return JSON.parse(body);
  } catch {
    return body || undefined;
  }
}
