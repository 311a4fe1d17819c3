export interface Coordinate {
  readonly group: string;
  readonly id: string;
  readonly version: string;
  readonly classifier?: string;
}

/** Each part is safe in XML and in a file name. */
export const COORDINATE = /^(\w[\w.-]*):(\w[\w.-]*):(\w[\w.+-]*)(?::(\w[\w.-]*))?$/;

export function parseCoordinate(text: string): Coordinate | undefined {
  const [, group, id, version, classifier] = COORDINATE.exec(text) ?? [];
  return group && id && version ? { group, id, version, classifier } : undefined;
}

export function formatCoordinate({ group, id, version, classifier }: Coordinate): string {
  return [group, id, version, ...(classifier ? [classifier] : [])].join(":");
}

export function fileNameOf({ id, version, classifier }: Coordinate): string {
  return `${id}-${version}${classifier ? `-${classifier}` : ""}.jar`;
}

export function isMoving(version: string): boolean {
  return /^(LATEST|RELEASE|latest\..*)$|SNAPSHOT$|\+$/i.test(version);
}
