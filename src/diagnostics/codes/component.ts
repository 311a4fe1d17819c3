/** Errors and warnings about the cluster's arguments: what each means, and the way out. */
export const COMPONENT_CODES = {} as const;
