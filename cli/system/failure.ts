/** A failure whose message tells the user all they need. It is printed without a stack. */
export class Failure extends Error {}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses arrives as an AggregateError without a message.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or database error, such as `ENOENT`. */
export function codeOf(error: unknown): unknown {
  return error instanceof Error && "code" in error ? error.code : undefined;
}

/** The system's codes for a full disk and a used-up quota, and PostgreSQL's. */
const NO_ROOM: unknown[] = ["ENOSPC", "EDQUOT", "53100"];

/** What to print for an error that ends a command. Only one that nobody expected keeps its stack. */
export function printable(error: unknown): unknown {
  if (error instanceof Failure) return error.message;
  return NO_ROOM.includes(codeOf(error))
    ? `The disk is full (${messageOf(error)}). Free some space where the data directory or the database is, and try again.`
    : error;
}
