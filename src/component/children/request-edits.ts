import { isDeepStrictEqual } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import { keysOf } from "../../common/records";
import { formatPath } from "../../diagnostics";
import type { Checks } from "../checks";
import { CONFIGURATIONS_PATH, type Description, ROLES, ROLES_PATH } from "../description";
import { containsDeferred, resolveInput } from "../inputs";
import type { ClusterRequest } from "../subjects/transform";
import { isBranch } from "./transform";

type Path = readonly (string | number)[];

interface Edit {
  readonly path: Path;
  readonly value: unknown;
  /** A preview cannot tell what the transform has put there. */
  readonly isUnknown?: true;
  /** The argument whose work this edit would undo. */
  readonly undoes?: string;
}

/**
 * What `transform.cluster` did to the request, as create-only values: Azure would ignore a later change to it. Tags
 * apply in place. An edit of what the reconciler keeps is refused, since it would cost a cluster and then be undone.
 */
export async function requestEdits(
  { request, managed }: Description,
  transformed: ClusterRequest,
  checks: Checks,
): Promise<pulumi.Inputs> {
  const edits = await differences({ ...request, tags: undefined }, { ...transformed, tags: undefined }, [], false);
  for (const { path, isUnknown, undoes } of edits) {
    const overlaps = (other: Path): boolean => startsWith(path, other) || (!isUnknown && startsWith(other, path));
    const argument = undoes ?? managed.find((each) => overlaps(each.path))?.argument;
    if (argument === undefined) continue;
    const message = `edits ${formatPath(path)}, which is set by ${argument}, so the edit would be undone. Make it there.`;
    checks.refuse("transform-ignored", "transform.cluster", message, { argument });
  }
  return Object.fromEntries(edits.map(({ path, value }) => [`transform.cluster: ${formatPath(path)}`, value]));
}

async function differences(before: unknown, after: unknown, path: Path, inSecret: boolean): Promise<Edit[]> {
  if (before === after) return [];
  const [was, is] = await Promise.all([open(before), open(after)]);
  if (!is.isKnown) return [{ path, value: after, isUnknown: true }];
  const isSecret = inSecret || is.isSecret;
  const marked = (value: unknown): unknown => (isSecret ? pulumi.secret(value) : value);

  if (isScriptList(path) && Array.isArray(was.value))
    return addedScripts(was.value, [is.value ?? []].flat(), path, marked);
  // Key by key, so that a type which the component starts to set too is no edit of the transform's.
  const isType = path.length === CONFIGURATIONS_PATH.length + 1 && startsWith(path, CONFIGURATIONS_PATH);
  const olds = isType ? (was.value ?? {}) : was.value;
  const news = isDeepStrictEqual(path, ROLES_PATH) && Array.isArray(is.value) ? await inOurOrder(is.value) : is.value;
  if (isBranch(olds) && isBranch(news)) {
    const step = (key: string): Path => [...path, Array.isArray(news) ? Number(key) : key];
    const below = keysOf(olds, news).map((key) => differences(olds[key], news[key], step(key), isSecret));
    return (await Promise.all(below)).flat();
  }
  if (was.isKnown && !containsDeferred(news) && isDeepStrictEqual(olds, news)) return [];
  return [{ path, value: marked(news ?? "(removed)") }];
}

function isScriptList(path: Path): boolean {
  return startsWith(path, ROLES_PATH) && path.length === ROLES_PATH.length + 2 && path.at(-1) === "scriptActions";
}

/** A transform's scripts are a list of their own, since their places shift with each script that the component adds. */
async function addedScripts(
  ours: unknown[],
  all: unknown[],
  path: Path,
  marked: (value: unknown) => unknown,
): Promise<Edit[]> {
  const [ourNames, names] = await Promise.all([namesOf(ours), namesOf(all)]);
  const kept = await Promise.all(
    ours.map((script, index) => differences(script, all[names.indexOf(ourNames[index])], [], false)),
  );
  if (kept.flat().some(({ isUnknown }) => !isUnknown))
    return [{ path, value: "(edited)", undoes: "scriptActions and libraries" }];
  const added = all.filter((_, index) => !ourNames.includes(names[index]));
  return added.length === 0 ? [] : [{ path, value: marked(added) }];
}

/** The component's roles at their usual places, and any others after them. */
async function inOurOrder(roles: unknown[]): Promise<unknown[]> {
  const names = await namesOf(roles);
  if (names.includes(undefined)) return roles;
  const others = roles.filter((_, index) => !ROLES.some((role) => role === names[index]));
  return [...ROLES.map((role) => roles[names.indexOf(role)]), ...others];
}

function namesOf(items: readonly unknown[]): Promise<unknown[]> {
  return Promise.all(
    items.map(async (item) => {
      const { value } = await open(item);
      return isBranch(value) ? (await open(value.name)).value : undefined;
    }),
  );
}

function startsWith(path: Path, start: Path): boolean {
  return start.every((step, index) => step === path[index]);
}

/** Looks inside an `Output`, but not into the leaves of a plain tree. */
async function open(value: unknown): Promise<{ isKnown: boolean; isSecret: boolean; value?: unknown }> {
  return isBranch(value) ? { isKnown: true, isSecret: false, value } : resolveInput(value);
}
