import { createHash } from "node:crypto";
import { crc32, deflateRawSync } from "node:zlib";

export type Members = Record<string, string | Uint8Array>;

/** The start of a class file that needs this Java version. */
export function classFile(java = 8, rest: string | Uint8Array = ""): Buffer {
  return Buffer.concat([Buffer.from([0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 44 + java]), Buffer.from(rest)]);
}

function fields(...values: [bytes: number, value: number][]): Buffer {
  return Buffer.concat(
    values.map(([bytes, value]) => {
      const buffer = Buffer.alloc(bytes);
      buffer.writeUIntLE(value, 0, Math.min(bytes, 6));
      return buffer;
    }),
  );
}

const deflated = new WeakMap<Uint8Array, Buffer>();

/** A large archive repeats a few contents, and compresses each once. */
function deflate(content: Uint8Array): Buffer {
  if (!deflated.has(content)) deflated.set(content, deflateRawSync(content));
  return deflated.get(content)!;
}

/** Writes a zip, also in the forms that zip libraries keep their users from. */
export function zip(members: Members, { zip64 = false, method = 8, flags = 0, count = -1 } = {}): Buffer {
  const [locals, headers]: Uint8Array[][] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(members)) {
    const [name, plain] = [Buffer.from(path), typeof content === "string" ? Buffer.from(content) : content];
    const data = method === 8 ? deflate(plain) : plain;
    const start = fields([2, 45], [2, flags | 0x800], [2, method], [4, 0x28210000], [4, crc32(plain)]);
    const sizes = fields([4, data.length], [4, plain.length], [2, name.length]);
    const extra = zip64 ? fields([2, 1], [2, 8], [8, offset]) : Buffer.alloc(0);
    const place = fields([2, extra.length], [6, 0], [4, 0], [4, zip64 ? 0xffffffff : offset]);
    locals.push(fields([4, 0x04034b50]), start, sizes, fields([2, 0]), name, data);
    headers.push(fields([4, 0x02014b50], [2, 45]), start, sizes, place, name, extra);
    offset += 30 + name.length + data.length;
  }
  const directory = Buffer.concat(headers);
  const total = count < 0 ? Object.keys(members).length : count;
  const long = [
    fields(
      [4, 0x06064b50],
      [8, 44],
      [2, 45],
      [2, 45],
      [8, 0],
      [8, total],
      [8, total],
      [8, directory.length],
      [8, offset],
    ),
    fields([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]),
  ];
  const short = Math.min(total, 0xffff);
  const end = fields([4, 0x06054b50], [4, 0], [2, short], [2, short], [4, directory.length], [4, offset], [2, 0]);
  return Buffer.concat([Buffer.concat(locals), directory, ...(zip64 ? long : []), end]);
}

/** A jar of Java 8 classes with these names, such as `com/acme/Job`. */
export function jar(...classes: string[]): Buffer {
  return zip(Object.fromEntries(classes.map((name) => [`${name}.class`, classFile()])));
}

/** A wheel that pip installs. */
export function wheel(name: string, version: string, members: Members, metadata = ""): Buffer {
  const info = `${name}-${version}.dist-info`;
  const all = {
    ...members,
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n${metadata}`,
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
  };
  const record = [...Object.keys(all), `${info}/RECORD`].map((path) => `${path},,\n`).join("");
  return zip({ ...all, [`${info}/RECORD`]: record });
}

export function digest(data: string | Uint8Array, algorithm = "sha256"): string {
  return createHash(algorithm).update(data).digest("hex");
}
