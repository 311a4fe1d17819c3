import { generateKeyPairSync, randomBytes, sign, X509Certificate } from "node:crypto";

const DAY_MS = 86_400_000;
const [BOOLEAN, INTEGER, BITS, OCTETS, OID, UTF8, UTC_TIME, SEQUENCE, SET] = [1, 2, 3, 4, 6, 12, 23, 48, 49];
const [VERSION, EXTENSIONS, DNS_NAME, IP_ADDRESS] = [0xa0, 0xa3, 0x82, 0x87];

function der(tag: number, ...parts: (Buffer | string | number[])[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part as Buffer)));
  const size = body.length;
  const length = size < 128 ? [size] : size < 256 ? [0x81, size] : [0x82, size >> 8, size & 255];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const oid = (hex: string) => der(OID, Buffer.from(hex, "hex"));
const COMMON_NAME = oid("550403");
const ALTERNATIVE_NAMES = oid("551d11");
const BASIC_CONSTRAINTS = oid("551d13");
const SIGNATURES = {
  ec: der(SEQUENCE, oid("2a8648ce3d040302")),
  rsa: der(SEQUENCE, oid("2a864886f70d01010b"), [5, 0]),
};

function daysFromNow(days: number): Buffer {
  return der(UTC_TIME, new Date(Date.now() + days * DAY_MS).toISOString().replace(/^\d\d|[-:T]|\.\d+/g, ""));
}

/** A new self-signed certificate for loopback and `host`, as PEM. Made here so that no key is committed and no tool is needed. */
export function selfSigned(type: "ec" | "rsa", host = "localhost"): { cert: string; key: string } {
  const { publicKey, privateKey } =
    type === "ec"
      ? generateKeyPairSync("ec", { namedCurve: "P-256" })
      : generateKeyPairSync("rsa", { modulusLength: 2048 });
  const serial = randomBytes(8);
  const name = der(SEQUENCE, der(SET, der(SEQUENCE, COMMON_NAME, der(UTF8, `sandbox ${serial.toString("hex")}`))));
  const hosts = der(SEQUENCE, der(DNS_NAME, host), der(IP_ADDRESS, [127, 0, 0, 1]));
  const extensions = der(
    SEQUENCE,
    der(SEQUENCE, ALTERNATIVE_NAMES, der(OCTETS, hosts)),
    der(SEQUENCE, BASIC_CONSTRAINTS, der(OCTETS, der(SEQUENCE, der(BOOLEAN, [255])))),
  );
  const signed = der(
    SEQUENCE,
    der(VERSION, der(INTEGER, [2])),
    der(INTEGER, [1], serial),
    SIGNATURES[type],
    name,
    der(SEQUENCE, daysFromNow(-1), daysFromNow(7)),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(EXTENSIONS, extensions),
  );
  const certificate = der(SEQUENCE, signed, SIGNATURES[type], der(BITS, [0], sign("sha256", signed, privateKey)));
  return {
    cert: new X509Certificate(certificate).toString(),
    key: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
  };
}
