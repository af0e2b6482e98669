import { levels, pino, stdTimeFunctions } from "pino";

export const LOG_LEVELS = [...Object.keys(levels.values), "silent"];

export const log = pino({
  // The command refuses an unknown level, and needs this logger to say so.
  level: LOG_LEVELS.find((level) => level === process.env.BEANDECK_LOG_LEVEL?.trim().toLowerCase()) ?? "info",
  base: null,
  timestamp: stdTimeFunctions.isoTime,
  formatters: { level: (level) => ({ level }) },
});

/** The message's last line alone. The rest of an error can hold a query's parameters, and those can be secrets. */
export function causeOf(error: unknown): string {
  return error instanceof Error ? (error.message.trim().split("\n").at(-1) ?? "") : String(error);
}

export function logFailure(what: string, error: unknown): void {
  log.error({ cause: causeOf(error) }, `${what} failed`);
}

/** For work that recurs: a failure gives undefined, and only the first of a run of them is reported. */
export function reportFirstFailure(
  report: (error: unknown) => void,
): <T>(work: () => Promise<T>) => Promise<T | undefined> {
  let failing = false;
  return async (work) => {
    try {
      const result = await work();
      failing = false;
      return result;
    } catch (error) {
      if (!failing) report(error);
      failing = true;
      return undefined;
    }
  };
}
