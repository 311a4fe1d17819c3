// Makes the catalogue of Spark's settings, by asking Spark. src/catalog/registered-keys.ts reads it.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ClassFile } from "../../src/libraries/contents/class-file";

const KEY = /^spark\.[a-z][\w-]*(\.[A-Za-z][\w-]*)*$/;

export class KeysWriter {
  private readonly registrars: string[] = [];
  private readonly mentioned = new Set<string>();

  /** Takes a class of one of Spark's own jars. */
  add(bytes: Buffer): void {
    const text = bytes.toString("latin1");
    // Many keys are read by name and never registered. A constant is a tag, its length and its text.
    // eslint-disable-next-line no-control-regex
    for (const { index, 1: length } of text.matchAll(/\x01\x00([^])(?=spark\.)/g)) {
      const constant = text.slice(index + 3, index + 3 + length.charCodeAt(0));
      if (KEY.test(constant)) this.mentioned.add(constant);
    }
    const name = ClassFile.read(bytes, (file) => file.name);
    if (name?.endsWith("$") && text.includes("config/ConfigBuilder")) this.registrars.push(name.replaceAll("/", "."));
  }

  write(jars: string, javaFolder: string): string[] {
    const folder = mkdtempSync(join(tmpdir(), "spark-keys-"));
    try {
      writeFileSync(join(folder, "classes"), this.registrars.join("\n"));
      const path = ["-cp", `${jars}/*:${folder}`];
      execFileSync(join(javaFolder, "javac"), [...path, "-proc:none", "-d", folder, join(__dirname, "Keys.java")]);
      const output = execFileSync(join(javaFolder, "java"), [...path, "Keys", join(folder, "classes")]).toString();
      const lines = new Map([...this.mentioned].map((key) => [key, key]));
      // A key that is both registered and another's old name keeps its own line.
      const registered = output.split("\n").filter((line) => line.startsWith("spark."));
      for (const line of registered) {
        const [key] = line.split("\t");
        if (!line.endsWith("internal\tlazy\ttext") || !lines.get(key)?.includes("\t")) lines.set(key, line);
      }
      return [...lines.values()].sort();
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
}
