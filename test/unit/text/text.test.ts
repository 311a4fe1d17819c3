import { dirname } from "node:path";
import { expect, it } from "vitest";
import { Findings } from "../../../src/diagnostics";
import { decodeText, readTextFile } from "../../../src/text";
import { tempFile } from "../plan/support";

const TEXT = "a = “é”\r\nb = 2\n";

it.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["two marked files joined", Buffer.from(`\ufeff${TEXT.replace("b", "\ufeffb")}`)],
  ["UTF-16LE", Buffer.from(TEXT, "utf16le")],
  ["UTF-16LE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
  ["UTF-16BE", Buffer.from(TEXT, "utf16le").swap16()],
  ["UTF-16BE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
])("decodes %s", (_, bytes) => {
  expect(decodeText(bytes)).toEqual({ text: TEXT });
});

it("says when it has guessed a code page", () => {
  expect(decodeText(Buffer.from([0x93, 0xe9, 0x94, 0x80]))).toEqual({ text: "“é”€", guessed: "Windows-1252" });
});

it("guesses only for the lines that are not UTF-8, and names the first", () => {
  const findings = new Findings();
  const file = tempFile(Buffer.concat([Buffer.from("é\r\n\r"), Buffer.from("é", "latin1")]));
  expect(readTextFile(file, { path: "file", shownAs: "a.txt", limitBytes: 99 }, findings)).toBe("é\r\n\ré");
  expect(findings.warnings).toMatchObject([{ code: "file-encoding", message: expect.stringContaining("a.txt:3:") }]);
});

function read(file) {
  const findings = new Findings();
  const text = readTextFile(file, { path: "file", shownAs: "a.txt", limitBytes: 1024 }, findings);
  return text ?? findings.problems.map(({ code, message }) => `${code}: ${message}`).join();
}

it("reads up to the limit, and names each cause by the user's own path", () => {
  expect(read(tempFile(""))).toBe("");
  expect(read(tempFile("a".repeat(1024)))).toHaveLength(1024);
  expect(read(tempFile("a".repeat(1025)))).toBe("file-too-large: a.txt is larger than the limit of 1 KiB.");
  expect(read(`${tempFile("")}.gone`)).toBe("file-unreadable: a.txt does not exist.");
  expect(read(dirname(tempFile("")))).toBe("file-unreadable: a.txt is a folder, not a file.");
  expect(read(tempFile("PK\x03\x04\0\0binary"))).toMatch(/^file-encoding: a.txt is not text/);
});
