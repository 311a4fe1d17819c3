import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { LiveError } from "../errors";
import { describeSetting } from "./provider-settings";

/**
 * A client certificate and its key as unencrypted PEM, which is all that `@azure/identity` reads. azure-native also
 * takes PKCS #12, and that is what its users mostly have.
 */
export async function toPem(file: Buffer, password: string | undefined): Promise<string> {
  try {
    // PEM is ASCII, so this undoes a byte order mark, UTF-16 and other line ends.
    const text = file
      .toString("latin1")
      .replace(/[^\r\n -~]/g, "")
      .replace(/\r\n?/g, "\n");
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
  const archive = asn1.fromDer(file.toString("binary"));
  // The checksum and the old ciphers take a password as UTF-16, and AES takes it as UTF-8, but forge has one spelling
  // for all. So a second try leaves the checksum out. That the key fits a certificate is checked anyway.
  const unchecked = { ...archive, value: archive.value.slice(0, 2) };
  let contents;
  try {
    contents = pkcs12.pkcs12FromAsn1(archive, password);
  } catch {
    contents = pkcs12.pkcs12FromAsn1(unchecked, Buffer.from(password).toString("binary"));
  }
  return contents.safeContents
    .flatMap(({ safeBags }) => safeBags)
    .map(({ cert, key }) => (cert ? pki.certificateToPem(cert) : key ? pki.privateKeyToPem(key) : ""))
    .join("");
}
