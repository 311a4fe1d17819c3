/** Ubuntu 18.04 has glibc 2.27. */
const GLIBC_MINOR = 27;

/** The package and version in a wheel's file name, if it has the form that pip requires. */
export function parseWheelName(name: string): { id: string; version: string; tags: string[][] } | undefined {
  const [id, version, ...rest] = name.replace(/\.whl$/, "").split("-");
  if (!id || !version || !/^[\w.]+-\d[\w.+!-]+$/.test(name) || rest.length < 3 || rest.length > 4) return undefined;
  return { id, version, tags: rest.slice(-3).map((tag) => tag.toLowerCase().split(".")) };
}

/** Why a wheel does not suit a node with this Python, as in "3.8". The text follows the wheel's name. */
export function explainMisfit(name: string, metadata: string, python: string): string | undefined {
  const [interpreters = [], abis = [], platforms = []] = parseWheelName(name)?.tags ?? [];
  const wanted = `py${python.split(".")[0]}-none-any or cp${python.replace(".", "")} manylinux2014_x86_64`;
  const advice = `Use a build for Python ${python}: ${wanted}.`;
  if (interpreters.length > 0 && !interpreters.some((tag) => suitsPython(tag, abis, python))) {
    return `is for ${interpreters.join(" or ")}, and the cluster runs Python ${python}. ${advice}`;
  }
  if (platforms.length > 0 && !platforms.some(suitsNode)) {
    return `is for ${platforms.join(" or ")}, and the nodes are x86_64 Linux with glibc 2.${GLIBC_MINOR}. ${advice}`;
  }
  const required = /^Requires-Python:[ \t]*(\S.*)$/im.exec(metadata.split(/\r?\n\r?\n/, 1)[0] ?? "")?.[1]?.trim();
  if (required && !required.split(",").every((clause) => allows(clause, python))) {
    return `requires Python ${required}, and the cluster runs Python ${python}. Use a version that supports it.`;
  }
  return undefined;
}

function suitsPython(tag: string, abis: readonly string[], python: string): boolean {
  const [major, minor] = python.split(".");
  const [, kind, tagMajor, tagMinor] = /^(py|cp)(\d)(\d*)$/.exec(tag) ?? [];
  if (tagMajor !== major) return false;
  return kind === "py" || abis.includes("abi3") ? Number(tagMinor) <= Number(minor) : tagMinor === minor;
}

function suitsNode(platform: string): boolean {
  const glibc = /^manylinux_2_(\d+)_x86_64$/.exec(platform)?.[1];
  return glibc ? Number(glibc) <= GLIBC_MINOR : /^(any|(many)?linux(1|2010|2014)?_x86_64)$/.test(platform);
}

/** Whether some patch release of `python` meets a clause such as ">=3.9": the nodes' own is not known. */
function allows(clause: string, python: string): boolean {
  const [, operator, major, minor, rest = ""] = /^\s*([<>=!~]=?)\s*(\d+)(?:\.(\d+))?(\S*)\s*$/.exec(clause) ?? [];
  const [ownMajor = 0, ownMinor = 0] = python.split(".").map(Number);
  const anyMinor = minor === undefined && rest === ".*";
  const order = ownMajor - Number(major) || (anyMinor ? 0 : ownMinor - Number(minor ?? 0));
  switch (operator) {
    case ">":
    case ">=":
      return order >= 0;
    case "<":
      return order < 0 || (order === 0 && /[1-9]/.test(rest));
    case "<=":
      return order <= 0;
    case "==":
      return order === 0;
    case "!=":
      return order !== 0 || rest !== ".*";
    case "~=":
      return rest === "" ? ownMajor === Number(major) && order >= 0 : order === 0;
    default:
      return true;
  }
}
