/** Errors and warnings about the command: what each means, and the way out. */
export const CLI_CODES = {
  "unknown-command": "`hdinsight-spark` has no such command. `hdinsight-spark --help` lists them.",
  "unknown-option": "The command has no such option. Its `--help` lists them.",
  "invalid-option": "An option is missing, lacks its value or has one that is not allowed. The message says what is.",
  "no-suggestion": "No size in the catalogue can run the wanted executors. Ask for a smaller heap or fewer cores.",
  "preview-unreadable":
    "The input of `report` is empty, cut off or not a preview. Give it the standard output of `pulumi preview --json`.",
  "preview-failed": "The preview ended in an error, so `report` gives no verdict. Fix the error and preview again.",
  "log-unreadable": "What `advise` was given is empty, damaged or not a Spark event log. The message says which.",
  "log-too-large": "An event log is past one of the limits of `advise`. The message names it, and the way round it.",
  "log-skipped": "A file in a folder or a zip is not an event log, or repeats another, so `advise` left it out.",
} as const;
