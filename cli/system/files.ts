import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { z } from "zod";
import { codeOf, Failure } from "./failure";

export function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Writes a file for its owner alone, which a reader sees whole or not at all. */
export function writePrivate(file: string, content: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${process.pid}.tmp`;
  writeFileSync(draft, content, { mode: 0o600, flush: true });
  renameSync(draft, file);
}

export function writeJson(file: string, value: unknown): void {
  writePrivate(file, `${JSON.stringify(value, null, 2)}\n`);
}

export function readJson<T>(file: string, schema: z.ZodType<T>): T | undefined {
  const text = readIfPresent(file);
  try {
    return text === undefined ? undefined : schema.parse(JSON.parse(text));
  } catch {
    // The parser's own message would quote the file, which may hold secrets.
    throw new Failure(`${file} is damaged. Restore it, or remove it to have it made anew.`);
  }
}

/** Has `fill` make `target` afresh, unless a finished run has already made this version of it. */
export async function materialise(target: string, version: string, fill: () => Promise<unknown>): Promise<void> {
  const stamp = `${target}.version`;
  if (readIfPresent(stamp) === version && existsSync(target)) return;
  await rm(stamp, { force: true });
  await rm(target, { recursive: true, force: true });
  await fill();
  await writeFile(stamp, version);
}

/** Text that is safe in a URL, a form, a properties file and an SQL literal. */
export function generateSecret(bytes = 24): string {
  return randomBytes(bytes).toString("base64url");
}

export function lastLines(file: string, count: number): string {
  return (readIfPresent(file) ?? "").trimEnd().split("\n").slice(-count).join("\n");
}
