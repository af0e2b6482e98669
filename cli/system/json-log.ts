import { format, stripVTControlCharacters } from "node:util";
import type { Logger } from "pino";
import { Failure } from "./failure";

const LEVELS = { debug: "debug", log: "info", info: "info", warn: "warn", error: "error" } as const;

let logger: Logger | undefined;

/** The logger, when this process is to write nothing but JSON lines. */
export function jsonLog(): Logger | undefined {
  return logger;
}

/** With BEANDECK_LOG_FORMAT=json, also takes over what Next.js and Node.js themselves would print. */
export async function applyLogSettings(): Promise<void> {
  // Imported here so that the commands that do not log need not load it.
  const { causeOf, LOG_LEVELS, log } = await import("../../lib/base/log");
  if (choice("BEANDECK_LOG_FORMAT", ["text", "json"]) === "json") {
    logger = log;
    for (const method of Object.keys(LEVELS) as (keyof typeof LEVELS)[]) {
      console[method] = (...parts: unknown[]) => {
        const text = format(...parts.map((part) => (part instanceof Error ? causeOf(part) : part)));
        log[LEVELS[method]](stripVTControlCharacters(text).trim());
      };
    }
    process.removeAllListeners("warning").on("warning", ({ name, message }) => log.warn(`${name}: ${message}`));
    // Node's own report is text. Once Next.js runs, it has a handler that logs and carries on.
    process.on("uncaughtException", (error) => {
      if (process.listenerCount("uncaughtException") > 1) return;
      log.fatal({ cause: causeOf(error) }, "Beandeck failed");
      process.exit(1);
    });
  }
  choice("BEANDECK_LOG_LEVEL", LOG_LEVELS);
}

function choice(variable: string, choices: string[]): string | undefined {
  const value = process.env[variable]?.trim().toLowerCase();
  if (!value || choices.includes(value)) return value;
  throw new Failure(`${variable} must be one of ${choices.join(", ")}, not ${JSON.stringify(value)}.`);
}
