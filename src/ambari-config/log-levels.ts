// Which form of Log4j a cluster's file is in is only known on the cluster, and so are the lines that ours must beat.

const LEVEL_LINE = /^level of (\S+): (\w+)$/gm;

/** A line for a Log4j file's additions. The logger `root` is the root logger. */
export function levelLine(logger: string, level: string): string {
  return `level of ${logger}: ${level}`;
}

/** Rewrites each `levelLine` in `addition` so that it takes effect at the end of `file`. Other lines stay as they are. */
export function inLog4j(file: string, addition: string): string {
  const properties = new Map(
    [...file.matchAll(/^[ \t]*([^#!\s=:]+)[ \t]*[=:][ \t]*(.*?)[ \t\r]*$/gm)].map(([, key = "", value = ""]) => [
      key,
      value,
    ]),
  );
  const isVersion1 = [...properties.keys()].some((key) => /^log4j\.(root|appender\.)/.test(key));
  const set = isVersion1 ? version1 : version2;
  return addition.replace(LEVEL_LINE, (_, logger: string, level: string) => {
    const lines = set(properties, logger, level);
    for (const [key, value] of lines) properties.set(key, value);
    return lines.map(([key, value]) => `${key} = ${value}`).join("\n");
  });
}

type Properties = ReadonlyMap<string, string>;
type Line = readonly [key: string, value: string];

/** `level` in place of the one that `INFO, console` starts with. */
function withLevel(levelAndAppenders: string | undefined, level: string): string {
  return (levelAndAppenders ?? "").replace(/^[^,]*/, level);
}

function version1(properties: Properties, logger: string, level: string): Line[] {
  const root = properties.has("log4j.rootLogger") ? "log4j.rootLogger" : "log4j.rootCategory";
  const key = logger === "root" ? root : `log4j.logger.${logger}`;
  const value = properties.get(key);
  // A variable there holds the appenders too, and they would be lost. The threshold can only quieten.
  if (logger === "root" && value?.startsWith("${")) return [["log4j.threshold", level]];
  return [[key, withLevel(value, level)]];
}

function version2(properties: Properties, logger: string, level: string): Line[] {
  // Of two entries for one logger, their ids decide which wins, and not their order. So an existing one is used.
  const named = [...properties].find(([key, value]) => /^logger\.[^.]+\.name$/.test(key) && value === logger);
  const prefix = logger === "root" ? "rootLogger" : named?.[0].replace(/\.name$/, "");
  if (prefix !== undefined) {
    return [properties.has(prefix) ? [prefix, withLevel(properties.get(prefix), level)] : [`${prefix}.level`, level]];
  }
  // An id may hold no dot. No logger's name holds a slash, so no two ids meet.
  const id = `pulumi/${logger.replaceAll(".", "/")}`;
  const listed = properties.get("loggers");
  const entry: Line[] = [
    [`logger.${id}.name`, logger],
    [`logger.${id}.level`, level],
  ];
  return listed === undefined ? entry : [...entry, ["loggers", `${listed}, ${id}`]];
}
