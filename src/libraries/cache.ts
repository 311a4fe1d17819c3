import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { SparkVersion } from "../catalog/versions";
import { generatedFolder, replaceFile, sha256, sha256OfFile, withFile } from "./files";
import { Archive } from "./contents/archive";
import { type Jar, readJar } from "./contents/jar";
import { Linker } from "./contents/linker";

/** A smaller file is read as quickly as a record of it. */
const MIN_BYTES = 64 * 1024;
/** A file can change twice within one tick of the file system's clock, which is two seconds on FAT. */
const SETTLED_MS = 2000;

interface Facts {
  /** Its size, times and inode. Absent if it was too fresh for them to tell a later change. */
  stamp?: string;
  readonly sha256: string;
  /** By Spark version and file name. */
  readonly jars: Map<string, Jar>;
}

/** Hashes and reads each file once, and with a `root` keeps the result in that project for later previews. */
export class FileCache {
  private readonly known = new Map<string, Facts>();
  private readonly unsaved = new Set<Facts>();

  constructor(private readonly root?: string) {}

  sha256(file: string): string {
    const facts = this.factsOf(file);
    this.save(file, facts);
    return facts.sha256;
  }

  /** @throws FileFault if it is not a jar that Java can read. */
  jar(file: string, name: string, sparkVersion: SparkVersion): Jar {
    return withFile(file, (fd) => {
      // Before the hash, so that a file past the limits is refused at once.
      const archive = new Archive(fd);
      const read = (): Jar => readJar(archive, name, new Linker(sparkVersion));
      if (this.root === undefined) return read();
      const [facts, key] = [this.factsOf(file), `${sparkVersion} ${name}`];
      const jar = facts.jars.get(key) ?? read();
      if (!facts.jars.has(key)) this.unsaved.add(facts);
      facts.jars.set(key, jar);
      this.save(file, facts);
      return jar;
    });
  }

  /** Whether a file is large enough to get a record, and has none. */
  awaitsRecord(file: string): boolean {
    return statSync(file).size >= MIN_BYTES && !existsSync(this.recordOf(file));
  }

  private factsOf(file: string): Facts {
    const { size, mtimeMs, ctimeMs, ino } = statSync(file);
    const stamp = [size, mtimeMs, ctimeMs, ino].join();
    const old = this.known.get(`${file} ${stamp}`) ?? (size < MIN_BYTES ? undefined : this.load(file));
    if (old && (old.stamp === stamp || this.known.has(`${file} ${stamp}`))) return old;
    const isSettled = Date.now() - ctimeMs > SETTLED_MS;
    const hash = sha256OfFile(file);
    const jars = old?.sha256 === hash ? old.jars : new Map<string, Jar>();
    const facts = { stamp: isSettled ? stamp : undefined, sha256: hash, jars };
    this.known.set(`${file} ${stamp}`, facts);
    this.unsaved.add(facts);
    return facts;
  }

  private load(file: string): Facts | undefined {
    try {
      const record = readFileSync(this.recordOf(file));
      const [seal, body] = [record.toString("latin1", 0, 64), record.subarray(64)];
      return seal === sealOf(body) ? (deserialize(body) as Facts) : undefined;
    } catch {
      return undefined;
    }
  }

  private save(file: string, facts: Facts): void {
    try {
      if (!this.unsaved.delete(facts) || statSync(file).size < MIN_BYTES) return;
      const body = serialize(facts);
      replaceFile(this.recordOf(file), (temporary) =>
        writeFileSync(temporary, Buffer.concat([Buffer.from(sealOf(body)), body])),
      );
    } catch {
      // A project that cannot be written to is read afresh each time.
    }
  }

  private recordOf(file: string): string {
    if (this.root === undefined) throw new Error("There is no project.");
    return join(generatedFolder(this.root, "inspected"), sha256(file).slice(0, 32));
  }
}

/** Tells a damaged record, and one that another installation of this package wrote, whose checks may differ. */
function sealOf(body: Buffer): string {
  return sha256(`${statSync(__filename).ctimeMs} ${sha256(body)}`);
}
