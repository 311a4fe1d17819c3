import { execFileSync } from "node:child_process";
import { createPrivateKey } from "node:crypto";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { checkSignIn } from "../../src/live";
import { findCloud } from "../../src/live/azure/cloud";
import { createCredential } from "../../src/live/azure/credential";
import { resolveLogin } from "../../src/live/azure/provider-settings";
import { LiveContext } from "../../src/live/context";
import { createCluster, useAzure } from "../support/reconciler";
import { hasTools } from "../support/tools";

const azure = useAzure();
const session = (env, settings = {}) => ({ env, settings, progress() {}, warn() {}, timing: { contact: 100 } });
const tokenRequests = () =>
  azure().calls.filter(({ path, status }) => path.endsWith("/token") && status === 200).length;

async function expectSignsIn(env, settings = {}) {
  const before = tokenRequests();
  await checkSignIn(session(env, settings));
  expect(tokenRequests()).toBe(before + 1);
}

afterEach(() => vi.unstubAllEnvs());

test.each(["certificate", "oidcToken", "oidcFile", "githubActions"])("%s leads to ARM", async (way) => {
  const stack = await createCluster(azure());
  stack.env = azure().envWith(way);
  const before = tokenRequests();
  await stack.up({ workers: { count: 3 } });
  expect([tokenRequests() - before, stack.cluster.workerCount]).toEqual([1, 3]);
});

test("the provider's settings win over the environment", async () => {
  await expectSignsIn({ ...azure().env, ARM_CLIENT_SECRET: "stale" }, { clientSecret: azure().env.ARM_CLIENT_SECRET });
});

test("the token from before a create is used after it, when an OIDC token has lapsed", async () => {
  const stack = await createCluster(azure());
  stack.env = azure().envWith("oidcFile");
  await expectSignsIn(stack.env);
  writeFileSync(stack.env.ARM_OIDC_TOKEN_FILE_PATH, "lapsed");
  await stack.up({ workers: { count: 3 } });
  expect(stack.cluster.workerCount).toBe(3);
});

describe("files as people save them", () => {
  const SAVED = {
    "a byte order mark and CRLF": (text) => `\uFEFF${text}\n`.replaceAll("\n", "\r\n"),
    "CR alone": (text) => text.replaceAll("\n", "\r"),
    "UTF-16": (text) => Buffer.from(`\uFEFF${text}\r\n`, "utf16le"),
  };
  const FILES = { certificate: "ARM_CLIENT_CERTIFICATE_PATH", oidcFile: "ARM_OIDC_TOKEN_FILE_PATH" };

  test.each(Object.keys(FILES).flatMap((way) => Object.keys(SAVED).map((how) => [way, how])))(
    "%s with %s",
    async (way, how) => {
      const env = azure().envWith(way);
      writeFileSync(env[FILES[way]], SAVED[how](readFileSync(env[FILES[way]], "utf8")));
      await expectSignsIn(env);
    },
  );

  test("an empty token file is named as the cause", async () => {
    const env = azure().envWith("oidcFile");
    writeFileSync(env.ARM_OIDC_TOKEN_FILE_PATH, "\n");
    await expect(checkSignIn(session(env))).rejects.toThrow(/oidcTokenFilePath .* is empty/);
  });

  test("PEM with an encrypted key, after another certificate", async () => {
    const env = azure().envWith("certificate");
    const pem = readFileSync(env.ARM_CLIENT_CERTIFICATE_PATH, "utf8");
    const key = createPrivateKey(pem).export({
      type: "pkcs8",
      format: "pem",
      cipher: "aes-256-cbc",
      passphrase: "open",
    });
    writeFileSync(env.ARM_CLIENT_CERTIFICATE_PATH, azure().ca + pem.slice(pem.indexOf("-----BEGIN CERT")) + key);
    await expectSignsIn(env, { clientCertificatePassword: "open" });
  });

  test.runIf(hasTools("openssl")).each([
    ["open", []],
    ["", []],
    ["pässwörd", []],
    ["open", ["-keypbe", "PBE-SHA1-3DES", "-certpbe", "PBE-SHA1-3DES", "-macalg", "sha1"]],
  ])("PKCS #12 from OpenSSL with the password %j and %j", async (password, options) => {
    const env = azure().envWith("certificate");
    const pfx = `${env.ARM_CLIENT_CERTIFICATE_PATH}.pfx`;
    execFileSync("openssl", [
      "pkcs12",
      "-export",
      "-in",
      env.ARM_CLIENT_CERTIFICATE_PATH,
      "-out",
      pfx,
      "-passout",
      `pass:${password}`,
      ...options,
    ]);
    await expectSignsIn(env, { clientCertificatePath: pfx, clientCertificatePassword: password });
    await expect(
      checkSignIn(session(env, { clientCertificatePath: pfx, clientCertificatePassword: "wrong" })),
    ).rejects.toThrow(/check azure-native:clientCertificatePassword/);
  });
});

test.each([
  [{ ARM_CLIENT_SECRET: "not-the-secret" }, /with a client secret: .*AADSTS7000215.*\[sign-in-failed\]/],
  [{ ARM_TENANT_ID: "" }, /set azure-native:tenantId \(or ARM_TENANT_ID\)/],
  [{ ARM_CLIENT_CERTIFICATE_PATH: "missing.pfx" }, /"missing.pfx", which cannot be read \(ENOENT\)/],
  [{ ARM_CLIENT_SECRET: "", ARM_USE_OIDC: "true" }, /id-token: write/],
  [{ ARM_CLIENT_SECRET: "", ARM_USE_OIDC: "true", ARM_OIDC_TOKEN: "not-the-secret" }, /with OIDC: .*AADSTS700027/],
  [{ ARM_METADATA_HOSTNAME: "no host" }, /is not a host name/],
])("%j is refused", async (variables, message) => {
  const error = await checkSignIn(session({ ...azure().env, ...variables })).catch((error) => error);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain("not-the-secret");
});

/** Puts an `az` first on PATH that notes its arguments and prints `answer`. */
function fakeCli(answer, exitCode = 0) {
  const folder = mkdtempSync(join(azure().world.root, "cli-"));
  const script = `#!/bin/sh\necho "$@" >> "${folder}/calls"\necho '${answer}' >&${exitCode ? 2 : 1}\nexit ${exitCode}\n`;
  writeFileSync(join(folder, "az"), script, { mode: 0o755 });
  vi.stubEnv("PATH", folder + delimiter + process.env.PATH);
  return () => readFileSync(join(folder, "calls"), "utf8");
}

describe("the Azure CLI", () => {
  test("is asked for the cluster's subscription when nothing else is configured", async () => {
    const { token } = await azure().credential.getToken();
    const calls = fakeCli(JSON.stringify({ accessToken: token, expires_on: Math.round(Date.now() / 1000) + 3600 }));
    const stack = await createCluster(azure());
    stack.env = { ARM_METADATA_HOSTNAME: azure().env.ARM_METADATA_HOSTNAME };
    await stack.up({ workers: { count: 3 } });
    expect(stack.cluster.workerCount).toBe(3);
    expect(calls()).toMatch(new RegExp(`^account get-access-token .* --subscription ${azure().subscriptionId}\n$`));
  });

  test("that is not logged in says so", async () => {
    fakeCli("Please run az login to setup account.", 1);
    const env = { ARM_METADATA_HOSTNAME: azure().env.ARM_METADATA_HOSTNAME };
    await expect(checkSignIn(session(env))).rejects.toThrow(/with the Azure CLI: .*az login/);
  });
});

// These only choose. Nothing asks for a token, so no real address is called.
describe("the choice", () => {
  const APP = { tenantId: "tenant", clientId: "client" };

  test.each([
    [{ useDefaultAzureCredential: "true", clientSecret: "s", ...APP }, "DefaultAzureCredential"],
    [{ clientSecret: "s", useOidc: "true", useMsi: "true", ...APP }, "ClientSecretCredential"],
    [{ useOidc: "true", oidcToken: "t", useMsi: "true", ...APP }, "ClientAssertionCredential"],
    [{ useMsi: "true", ...APP }, "ManagedIdentityCredential"],
    [{ useMsi: "false", oidcToken: "t", ...APP }, "AzureCliCredential"],
  ])("of a credential for %j", async (settings, kind) => {
    const credential = await createCredential(resolveLogin(settings, {}), azure().url, new LiveContext(session({})));
    expect(credential.constructor.name).toBe(kind);
  });

  test.each([
    [{ ARM_USE_MSI: "true" }, "https://management.azure.com"],
    [{ ARM_ENVIRONMENT: "usgovernment", AZURE_ENVIRONMENT: "china" }, "https://management.usgovcloudapi.net"],
    [{ AZURE_ENVIRONMENT: "AzureCloud" }, "https://management.azure.com"],
    [{}, "https://management.chinacloudapi.cn"],
  ])("of a cloud for %j, with the CLI in China", async (env, resourceManager) => {
    fakeCli('{"environmentName":"AzureChinaCloud"}');
    expect(await findCloud(resolveLogin({}, env), new LiveContext(session(process.env)))).toMatchObject({
      resourceManager,
    });
  });

  test("of a cloud that does not exist is refused", async () => {
    await expect(findCloud({ environment: "german" }, new LiveContext(session({})))).rejects.toThrow(
      "public, usgovernment or china",
    );
  });
});
