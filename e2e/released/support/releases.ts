import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const FOLDER = join(import.meta.dirname, "..");

export interface Release {
  version: string;
  path(...segments: string[]): string;
  json<Content>(name: string): Content;
}

export function release(version: string): Release {
  const path = (...segments: string[]): string => join(FOLDER, version, ...segments);
  return { version, path, json: (name) => JSON.parse(readFileSync(path(name), "utf8")) };
}

/** Every release that has left its fixtures here. */
export const RELEASES: Release[] = readdirSync(FOLDER)
  .filter((name) => /^\d+\.\d+\.\d+$/.test(name))
  .map(release);
