import { randomBytes } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { chmod, cp, lstat, readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { z } from "zod";
import { codeOf, Failure, messageOf } from "./failure";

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
    throw new Failure(`${file} is damaged. Restore it, or remove it to have it created again.`);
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

/** A plain copy of a read-only installation would be read-only too, and could be neither built in nor replaced. */
export async function copyWritable(source: string, target: string): Promise<void> {
  await cp(source, target, { recursive: true, verbatimSymlinks: true });
  for (const path of ["", ...(await readdir(target, { recursive: true }))]) {
    const { mode } = await lstat(join(target, path));
    if (!(mode & constants.S_IWUSR)) await chmod(join(target, path), mode | constants.S_IWUSR);
  }
}

/** Creates the directory if it is new. `variable` is what moves it elsewhere. */
export function requireWritable(directory: string, purpose: string, variable: string): void {
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    accessSync(directory, constants.W_OK);
  } catch (error) {
    throw new Failure(`Cannot use ${directory} as ${purpose} (${messageOf(error)}). Set ${variable}.`);
  }
}

/** Text that is safe in a URL, a form, a properties file and an SQL literal. */
export function generateSecret(bytes = 24): string {
  return randomBytes(bytes).toString("base64url");
}

export function lastLines(file: string, count: number): string {
  return (readIfPresent(file) ?? "").trimEnd().split("\n").slice(-count).join("\n");
}
