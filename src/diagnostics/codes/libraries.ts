/** Errors and warnings about libraries: what each means, and the way out. */
export const LIBRARIES_CODES = {} as const;
