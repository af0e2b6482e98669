import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Problem, problem } from "@/lib/base/http/problem";

export const Origin = z.enum(["admin", "config", "registered", "attached", "discovered"]);
export type Origin = z.infer<typeof Origin>;

/** The nodes that came by themselves, and so leave by themselves. */
export const AUTOMATIC_ORIGINS: Origin[] = ["registered", "attached", "discovered"];

export function unlessConfigured<Row extends { name: string; origin: Origin }>(row: Row): Result<Row, Problem> {
  return row.origin === "config"
    ? err(problem(409, `${row.name} is declared in the configuration file. Change it there.`))
    : ok(row);
}

export function isSelfRegistered({ origin }: { origin: Origin }): boolean {
  return origin === "registered" || origin === "attached";
}
