import { SPARK_VERSIONS } from "../catalog/versions";
import { counted } from "../common/words";
import { didYouMean } from "../diagnostics";
import type { AcceptedFinding } from "../libraries/args";
import { checkPaths } from "../libraries/check";
import { ACCEPTABLE_CODES } from "../libraries/review";
import type { Command } from "./command";
import type { Options } from "./options";

export const command: Command = {
  usage: "PATH... [options]",
  description:
    "Looks inside jars, Python files and packages, and requirements files for what would fail on the cluster, as a " +
    "preview does. A PATH is a file, a glob or a folder. Everything is checked as one set, so that clashes show.",
  examples: ["check lib dist/etl.zip requirements.txt", "check lib/*.jar --strict --accept jar-shadows-spark:app.jar"],
  options: {
    "spark-version": { value: "VERSION", help: `One of ${SPARK_VERSIONS.join(", ")}. The default is the first.` },
    accept: { value: "CODE:FILE", repeats: true, help: "Lets a finding pass, as libraries.accept does." },
    pip: { help: "Checks wheels for libraries.pip, where native code is allowed." },
    strict: { help: "Fails on a warning too." },
    json: { help: "Prints JSON." },
  },
  takesPositionals: true,

  run({ options, positionals, findings, terminal: { out } }) {
    const sparkVersion = options.choice("spark-version", SPARK_VERSIONS) ?? SPARK_VERSIONS[0];
    const accept = readAccepted(options);
    if (positionals.length === 0) findings.refuse("invalid-option", "PATH", "is required: a file, a glob or a folder.");
    if (findings.problems.length > 0) return 1;

    const settings = { root: process.cwd(), sparkVersion, accept, wheelsForPip: options.has("pip") };
    const checked = checkPaths(positionals, settings, findings);
    const { problems, warnings } = findings;
    const tally = `${counted(problems.length, "error")}, ${counted(warnings.length, "warning")}`;
    if (options.has("json")) out.print(JSON.stringify({ sparkVersion, checked, problems, warnings }, undefined, 2));
    else out.print(`Checked ${counted(checked.length, "file")} for Spark ${sparkVersion}: ${tally}.`);
    return options.has("strict") && warnings.length > 0 ? 1 : 0;
  },
};

function readAccepted(options: Options): AcceptedFinding[] {
  return options.all("accept").flatMap((text) => {
    const [code = "", file] = text.split(":", 2);
    if (file && ACCEPTABLE_CODES.some((each) => each === code)) return [{ code, file }];
    const hint = (file && didYouMean(code, ACCEPTABLE_CODES)) || ` The codes are ${ACCEPTABLE_CODES.join(", ")}.`;
    options.refuse("accept", `must be CODE:FILE, not ${JSON.stringify(text)}.${hint}`);
    return [];
  });
}
