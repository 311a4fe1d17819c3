type Ranges = Record<string, string>;

interface Locked {
  version: string;
  dependencies?: Ranges;
  optionalDependencies?: Ranges;
  peerDependencies?: Ranges;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
  license?: string;
  engines?: Ranges;
}

interface Lock {
  lockfileVersion: number;
  packages: Record<string, Locked>;
}

const NAME = "pulumi-resource-hdinsight-spark";

/**
 * The plugin's `package.json` and lock: what the library needs to be built and to run, at the versions that it is tested
 * with. Without them Pulumi would install the repository's own, with all the tools of its tests.
 */
export function pluginPackage({ lockfileVersion, packages }: Lock) {
  const { version, license, engines, dependencies: own, peerDependencies } = packages[""];
  const names = [...Object.keys({ ...own, ...peerDependencies }), "typescript"].sort();
  const dependencies = Object.fromEntries(names.map((name) => [name, packages[`node_modules/${name}`].version]));

  const needed = new Set(names.map((name) => `node_modules/${name}`));
  for (const path of needed) {
    const entry = packages[path];
    const peers = Object.keys(entry.peerDependencies ?? {}).filter(
      (name) => !entry.peerDependenciesMeta?.[name]?.optional,
    );
    for (const name of [...Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }), ...peers]) {
      const found = resolveFrom(path, name, packages);
      if (found) needed.add(found);
    }
  }
  const kept = Object.entries(packages).flatMap(([path, entry]) => {
    const { dev, devOptional, peer, ...rest } = entry as Locked & Record<string, unknown>;
    return needed.has(path) ? [[path, rest]] : [];
  });

  return {
    manifest: {
      name: NAME,
      version,
      description: "Generated from the repository's package-lock.json by `npm run generate`.",
      private: true,
      license,
      engines,
      main: "index.js",
      scripts: { prepare: "node ../scripts/build.mjs --plugin" },
      dependencies,
    },
    lock: {
      name: NAME,
      version,
      lockfileVersion,
      requires: true,
      packages: { "": { name: NAME, version, license, dependencies, engines }, ...Object.fromEntries(kept) },
    },
  };
}

/** As Node looks for a package: in the folder's own `node_modules`, then in each one above. */
function resolveFrom(folder: string, name: string, packages: Lock["packages"]): string | undefined {
  const path = `${folder && `${folder}/`}node_modules/${name}`;
  if (path in packages) return path;
  if (folder === "") return undefined;
  return resolveFrom(folder.slice(0, Math.max(folder.lastIndexOf("/node_modules/"), 0)), name, packages);
}
