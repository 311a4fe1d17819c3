// Files that describe a Python project, and that pip cannot install from.
import { basename } from "node:path";

/**
 * Such a name is never installed as a package: somebody could have published one under it. Other names that end in
 * `.lock` or `.pip` may be real packages, as `flufl.lock` is.
 */
export const FILE_NAME = /(\.(txt|in|toml)|(requirements|constraints).*\.(lock|pip)|^requirements)$/i;

const TO_FILE = "> requirements.txt";

const EXPORTS: readonly (readonly [RegExp, string])[] = [
  [/^pyproject\.toml$/, `uv pip compile pyproject.toml --python-version 3.8 ${TO_FILE}`],
  [/^(uv\.lock|pylock\..*toml)$/, `uv export --no-emit-project --no-dev ${TO_FILE}`],
  [/^poetry\.lock$/, `poetry export ${TO_FILE}`],
  [/^pdm\.lock$/, `pdm export --prod ${TO_FILE}`],
  [/^pipfile(\.lock)?$/, `pipenv requirements ${TO_FILE}`],
  [/^setup\.(py|cfg)$/, `uv pip compile setup.py --python-version 3.8 ${TO_FILE}`],
];

/** What to do with such a file, in words that follow its name. Undefined for any other name. */
export function adviceForProjectFile(path: string): string | undefined {
  const name = basename(path.replaceAll("\\", "/")).toLowerCase();
  // `ruamel.yaml` is a package.
  if (/\.ya?ml$/.test(name) && (name !== path.toLowerCase() || !/^(ruamel|oyaml|plone|zope)\./.test(name))) {
    return (
      "is a conda environment's file. Put its dependencies in libraries.conda, its pip section in libraries.pip and " +
      "its channels in libraries.condaChannels. `conda env export --from-history --json` prints them as lists."
    );
  }
  const command = EXPORTS.find(([pattern]) => pattern.test(name))?.[1];
  return command && `is not a requirements file. Export it with \`${command}\`, and name that.`;
}
