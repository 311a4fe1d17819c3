/** Errors and warnings about the command: what each means, and the way out. */
export const CLI_CODES = {} as const;
