import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { LiveError } from "../errors";
import { describeSetting } from "./provider-settings";

/**
 * A client certificate and its key as unencrypted PEM, which is all that `@azure/identity` reads. azure-native also
 * takes PKCS #12, and that is what its users mostly have.
 */
export async function toPem(file: Buffer, password: string | undefined): Promise<string> {
  try {
    // PEM is ASCII, so this undoes a byte order mark, UTF-16 and CRLF.
    const text = file.toString("latin1").replace(/[^\n -~]/g, "");
    const pem = text.includes("-----BEGIN ") ? text : await unpackPkcs12(file, password ?? "");
    const key = createPrivateKey({ key: pem, passphrase: password ?? "" });
    return `${certificateFor(key, pem)}${key.export({ type: "pkcs8", format: "pem" }).toString()}`;
  } catch {
    throw new LiveError(
      "sign-in-settings",
      `The file in ${describeSetting("clientCertificatePath")} must be PKCS #12 (.pfx) or PEM, and hold a ` +
        `certificate with its private key. If it does, check ${describeSetting("clientCertificatePassword")}.`,
    );
  }
}

/** A file may hold a whole chain, in any order. */
function certificateFor(key: KeyObject, pem: string): string {
  const chain = pem.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  const match = chain.map((text) => new X509Certificate(text)).find((each) => each.checkPrivateKey(key));
  if (match === undefined) throw new Error("No certificate belongs to the key.");
  return match.toString();
}

async function unpackPkcs12(file: Buffer, password: string): Promise<string> {
  const { asn1, pkcs12, pki } = (await import("node-forge")).default;
  const { safeContents } = pkcs12.pkcs12FromAsn1(asn1.fromDer(file.toString("binary")), password);
  return safeContents
    .flatMap((contents) => contents.safeBags)
    .map(({ cert, key }) => (cert ? pki.certificateToPem(cert) : key ? pki.privateKeyToPem(key) : ""))
    .join("");
}
