/** Errors that any argument or file can have: what each means, and the way out. */
export const GENERAL_CODES = {
  "unknown-argument": "An argument has a name that does not exist. Correct the spelling or take it out.",
  "missing-argument": "A required argument is not set.",
  "invalid-argument": "An argument has the wrong type or is out of range. The message says what is allowed.",
  "not-plain":
    "An `Output` or a promise was given for a value that decides the plan or the number of resources. Pass a plain value.",
  "file-unreadable": "A file is missing, is a folder, or may not be read. Relative paths start at `Pulumi.yaml`.",
  "file-too-large": "A text file is past the limit that the message states. It is probably the wrong file.",
  "file-encoding": "A file is not text, or its encoding had to be guessed. Save it as UTF-8.",
} as const;
