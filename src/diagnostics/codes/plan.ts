/** Errors and warnings about sizing and settings: what each means, and the way out. */
export const PLAN_CODES = {} as const;
