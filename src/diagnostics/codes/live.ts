/** Errors and warnings about changes to a running cluster: what each means, and the way out. */
export const LIVE_CODES = {} as const;
