import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { PULUMI_VERSION } from "../../sandbox/engine/cli";
import { cached } from "../tools";

const PACKAGES = [`pulumi==${PULUMI_VERSION}`, "parver==0.5", "mypy==1.18.2", "ruff==0.14.0"];

export function pipInstall(target: string, ...args: string[]) {
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  return promisify(execFile)("python3", [...install, "--target", target, ...args]);
}

/** A folder with Pulumi's Python SDK, mypy and ruff. */
export function pythonPackages(): Promise<string> {
  return cached(PACKAGES.join("-").replaceAll("==", "-"), (target) => pipInstall(target, ...PACKAGES));
}
