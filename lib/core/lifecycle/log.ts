import { pino } from "pino";

export const log = pino({ level: process.env.BEANDECK_LOG_LEVEL ?? "info", base: null });

/** Logs the message alone. An error's other fields can hold a query's parameters, and those can be secrets. */
export function logFailure(what: string, error: unknown): void {
  const cause = error instanceof Error ? error.message.trim().split("\n").at(-1) : String(error);
  log.error({ cause }, `${what} failed`);
}
