import { execFileSync, spawn } from "node:child_process";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { createServer as createProxy } from "node:http";
import { createServer } from "node:https";
import { join } from "node:path";
import { createGunzip } from "node:zlib";
import { selfSigned } from "../../sandbox/certificate";
import { listen } from "../../sandbox/http";
import { REPOSITORY } from "../project";

const HOST = "git.example";

/**
 * Serves this checkout's files over git's HTTP protocol, as `acme/spark.git` with one tag. Pulumi cannot take a git URL
 * with a port, so the server is reached through a proxy on loopback, which leads nowhere else.
 */
export async function serveRepository(folder: string, tag: string) {
  const repository = join(folder, "repository");
  const git = (cwd: string, ...args: string[]) => execFileSync("git", args, { cwd, encoding: "utf8" });
  for (const file of git(REPOSITORY, "ls-files", "-coz", "--exclude-standard").split("\0")) {
    if (file && existsSync(join(REPOSITORY, file))) cpSync(join(REPOSITORY, file), join(repository, file));
  }
  git(repository, "init", "--quiet", "--initial-branch=main");
  git(repository, "add", "--all");
  git(repository, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--message=all");
  git(repository, "tag", tag);

  const certificate = selfSigned("ec", HOST);
  const server = createServer(certificate, (request, response) => {
    const isListing = request.method === "GET";
    response.setHeader("content-type", `application/x-git-upload-pack-${isListing ? "advertisement" : "result"}`);
    if (isListing) response.write("001e# service=git-upload-pack\n0000");
    const child = spawn("git", [
      "upload-pack",
      "--stateless-rpc",
      ...(isListing ? ["--advertise-refs"] : []),
      repository,
    ]);
    (request.headers["content-encoding"] === "gzip" ? request.pipe(createGunzip()) : request).pipe(child.stdin);
    child.stdin.on("error", () => response.destroy());
    child.stdout.pipe(response);
  });
  const caFile = join(folder, "git.pem");
  writeFileSync(caFile, certificate.cert);
  const proxy = createProxy().on("connect", ({ url }, socket) => {
    if (url !== `${HOST}:443`) return void socket.destroy();
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    server.emit("connection", socket);
  });
  const registry = new URL(execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" })).hostname;
  const env = {
    HTTPS_PROXY: `http://127.0.0.1:${await listen(proxy)}`,
    NO_PROXY: `127.0.0.1,localhost,${registry}`,
    SSL_CERT_FILE: caFile,
  };
  return { url: `https://${HOST}/acme/spark.git`, env, stop: () => void proxy.close() };
}
