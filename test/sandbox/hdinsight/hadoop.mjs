// `hadoop fs` over the stand-in's storage folders. Plain JavaScript, so that it starts without a compiler.
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const site = JSON.parse(process.env.SANDBOX_HADOOP_SITE);
appendFileSync(site.startsFile, ".");

const isFolder = (path) => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
const escape = (text) => text.replace(/[^\w\s]/g, (symbol) => (symbol < "\x7f" ? `\\${symbol}` : symbol));
const child = (entry, name) => ({ file: join(entry.file, name), shown: `${entry.shown}/${name}` });
const children = (entry) => (isFolder(entry.file) ? readdirSync(entry.file).sort() : []);

function expandBraces(glob) {
  const found = /(?<!\\)\{([^{}]*)\}/.exec(glob);
  if (!found) return [glob];
  const [before, after] = [glob.slice(0, found.index), glob.slice(found.index + found[0].length)];
  return found[1].split(",").flatMap((choice) => expandBraces(before + choice + after));
}

/** Hadoop's wildcards stay within one segment, so `**` is no more than `*`. */
function segmentPattern(segment) {
  const source = segment.replace(/\\(.)|\[[!^]?([^\]]+)\]|./gsu, (token, escaped, set) => {
    if (set) return `[${/^\[[!^]/.test(token) ? "^" : ""}${set}]`;
    return { "*": ".*", "?": "." }[token] ?? escape(escaped ?? token);
  });
  return new RegExp(`^${source}$`, "s");
}

/** The files and folders that a URI or a path on the default file system matches. Nothing is percent-decoded. */
function expand(source) {
  const qualified = /^\w+:\/\/[^/]/.test(source);
  const path = source.replace(/^\w+:\/\/(?=\/)/, "");
  const uri = qualified ? source : `${site.defaultFileSystem}${path.startsWith("/") ? "" : "/user/root/"}${path}`;
  const [, scheme, container, host, glob] = /^(\w+):\/\/(?:([^@/]*)@)?([^/]*)(.*)$/s.exec(uri);
  const service = { wasb: "blob", wasbs: "blob", abfs: "dfs", abfss: "dfs" }[scheme];
  if (!service) throw new Error(`No FileSystem for scheme "${scheme}"`);
  const account = host.split(".")[1] === service && site.accounts[host];
  if (!account || !container) throw new Error(`No credentials found for account ${host} in the configuration`);
  if (!account.readable) throw new Error(`Server failed to authenticate the request to ${host}, 403`);
  const top = { file: join(account.folder, container), shown: qualified ? `${scheme}://${container}@${host}` : "" };
  const descend = (entries, segment) => {
    const pattern = segmentPattern(segment);
    return entries.flatMap((entry) =>
      children(entry).flatMap((name) => (pattern.test(name) ? [child(entry, name)] : [])),
    );
  };
  const found = expandBraces(glob).flatMap((each) => each.split("/").filter(Boolean).reduce(descend, [top]));
  return [...new Map(found.map((entry) => [entry.file, entry])).values()];
}

/** Like Hadoop, reports a failure and goes on with the other arguments. */
function attempt(action) {
  try {
    action();
  } catch (error) {
    console.error(`${command?.slice(1)}: ${error.message}`);
    process.exitCode = 1;
  }
}

function matches(sources) {
  const entries = [];
  for (const source of sources) {
    attempt(() => {
      const found = expand(source);
      if (found.length === 0) throw new Error(`\`${source}': No such file or directory`);
      entries.push(...found);
    });
  }
  return entries;
}

function get(flags, operands) {
  const target = (operands.length > 1 ? operands.pop() : ".").replace(/^file:\/\//, "");
  const entries = matches(operands);
  if (entries.length > 1 && !isFolder(target)) throw new Error(`\`${target}': Is not a directory`);
  for (const { file } of entries) {
    attempt(() => {
      const copy = isFolder(target) ? join(target, basename(file)) : target;
      if (!isFolder(dirname(copy)) || copy.endsWith("/")) throw new Error(`\`${copy}': No such file or directory`);
      if (existsSync(copy) && !flags.has("-f")) throw new Error(`\`${copy}': File exists`);
      cpSync(file, copy, { recursive: true });
    });
  }
}

function cat(_, operands) {
  for (const { file, shown } of matches(operands)) {
    attempt(() => {
      if (isFolder(file)) throw new Error(`\`${shown}': Is a directory`);
      process.stdout.write(readFileSync(file));
    });
  }
}

function ls(flags, operands) {
  for (const entry of matches(operands)) {
    const open = isFolder(entry.file) && !flags.has("-d");
    const listed = open ? children(entry).map((name) => child(entry, name)) : [entry];
    if (open && !flags.has("-C")) console.log(`Found ${listed.length} items`);
    for (const { file, shown } of listed) {
      const { size, mtime } = statSync(file);
      const time = mtime.toISOString().slice(0, 16).replace("T", " ");
      const details = isFolder(file) ? "drwxr-xr-x   - root supergroup 0" : `-rw-r--r--   1 root supergroup ${size}`;
      console.log(flags.has("-C") ? shown : `${details} ${time} ${shown}`);
    }
  }
}

function test(flags, [source]) {
  const checks = {
    "-e": () => true,
    "-d": (stats) => stats.isDirectory(),
    "-f": (stats) => stats.isFile(),
    "-s": (stats) => stats.size > 0,
    "-z": (stats) => stats.size === 0,
  };
  const found = expand(source);
  const holds = ({ file }) => [...flags].every((flag) => checks[flag](statSync(file)));
  if (found.length === 0 || !found.every(holds)) process.exitCode = 1;
}

const COMMANDS = {
  "-get": [get, "-f", "-p", "-ignoreCrc"],
  "-copyToLocal": [get, "-f", "-p", "-ignoreCrc"],
  "-cat": [cat, "-ignoreCrc"],
  "-ls": [ls, "-C", "-d"],
  "-test": [test, "-e", "-d", "-f", "-s", "-z"],
};

const [tool, ...rest] = process.argv.slice(2);
while (rest[0]?.startsWith("-D")) rest.splice(0, rest[0] === "-D" ? 2 : 1);
const command = rest.shift();
const flags = new Set();
while (rest[0]?.startsWith("-") && rest[0] !== "--") flags.add(rest.shift());
if (rest[0] === "--") rest.shift();
const [run, ...allowed] = COMMANDS[command] ?? [];
if (tool !== "fs" || !run || rest.length === 0 || [...flags].some((flag) => !allowed.includes(flag))) {
  console.error(`The sandbox's hadoop does not know: ${process.argv.slice(2).join(" ")}`);
  process.exitCode = 255;
} else {
  attempt(() => run(flags, rest));
}
