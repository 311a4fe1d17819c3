/** Why a log cannot be read. The message follows the log's name, and quotes nothing of its content. */
export class EventLogError extends Error {
  override readonly name: string = "EventLogError";

  constructor(
    readonly code: "log-unreadable" | "log-too-large",
    message: string,
  ) {
    super(message);
  }
}
