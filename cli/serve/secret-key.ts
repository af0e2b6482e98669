import { join } from "node:path";
import { readIfPresent, writePrivate } from "../system/files";

/** Holds the generated key, which a console uses unless BEANDECK_SECRET is set. */
export function keyFile(dataDir: string): string {
  return join(dataDir, "secret.key");
}

export function readKey(dataDir: string): string | undefined {
  return readIfPresent(keyFile(dataDir))?.trim() || undefined;
}

export function writeKey(dataDir: string, key: string): void {
  writePrivate(keyFile(dataDir), `${key}\n`);
}
