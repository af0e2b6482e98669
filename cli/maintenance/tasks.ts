import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import type pg from "pg";
import { counted } from "../../lib/base/values/words";
import { withConnection } from "../database/connect";
import { readMigrations } from "../database/migrate";
import { keyFile, readKey, writeKey } from "../serve/secret-key";
import type { Settings } from "../serve/settings";
import { Failure } from "../system/failure";
import type { Lifetime } from "../system/lifetime";
import { backUp, type KeyRecord, keyIdOf } from "./backup";
import { type Header, readBackup } from "./backup-file";
import { exclusiveDatabase, sharedDatabase } from "./database";
import { claimDatabase, levelOf, restore } from "./restore";

// Each task answers the lines to show its user.

export async function takeBackup(
  settings: Settings,
  lifetime: Lifetime,
  file: string,
  { withoutKey }: { withoutKey?: true },
): Promise<string[]> {
  const url = await sharedDatabase(settings, lifetime);
  const { key, keyId } = keyRecord(settings);
  return withConnection(url, async (client) => {
    const rows = await backUp(client, file, readMigrations(), withoutKey ? { keyId } : { key, keyId });
    return [
      `Backed up ${counted(rows, "row")} from ${placeOf(settings, client)} to ${file}.`,
      key && !withoutKey
        ? "It holds secret.key, which decrypts the stored passwords. Keep it as safe as those."
        : "It does not hold the key. Keep secret.key or BEANDECK_SECRET too, or the stored passwords are lost.",
    ];
  });
}

export async function restoreBackup(
  settings: Settings,
  lifetime: Lifetime,
  file: string,
  { replace, withoutKey }: { replace?: true; withoutKey?: true },
): Promise<string[]> {
  const known = readMigrations();
  const header = await readBackup(file);
  const level = levelOf(file, header, known);
  if (!withoutKey) requireMatchingKey(settings, header);
  const stamp = new Date().toISOString().replace(/[-:]/g, "");

  return withConnection(await exclusiveDatabase(settings, lifetime), async (client) => {
    const notes: string[] = [];
    const place = placeOf(settings, client);
    if (await claimDatabase(client, known)) {
      if (!replace) throw new Failure(`There is data in ${place}. Add --replace, which backs it up first.`);
      mkdirSync(join(settings.dataDir, "backups"), { recursive: true, mode: 0o700 });
      const previous = join(settings.dataDir, "backups", `before-restore-${stamp}.gz`);
      await backUp(client, previous, known, keyRecord(settings));
      notes.push(`What was there before is in ${previous}.`);
    }
    const rows = await restore(client, file, level, known);
    if (header.key && !withoutKey && !settings.secret) notes.push(...installKey(settings.dataDir, header.key, stamp));
    return [`Restored ${counted(rows, "row")} of ${header.takenAt} into ${place}.`, ...notes];
  });
}

/** Whoever sets BEANDECK_SECRET keeps the key apart from the data on purpose, so that one is never copied. */
function keyRecord({ secret, dataDir }: Settings): KeyRecord {
  if (secret) return { keyId: keyIdOf(secret) };
  const key = readKey(dataDir);
  return key ? { key, keyId: keyIdOf(key) } : {};
}

function requireMatchingKey({ secret, dataDir }: Settings, header: Header): void {
  const key = secret ?? header.key ?? readKey(dataDir);
  if (!header.keyId || (key && keyIdOf(key) === header.keyId)) return;
  const remedy = header.key
    ? "Unset BEANDECK_SECRET to use the one in the backup"
    : `Set its BEANDECK_SECRET, or put its key in ${keyFile(dataDir)}`;
  throw new Failure(
    `The backup was made under another key. ${remedy}. ` +
      "With --without-key it is restored anyway, and Jolokia passwords and alert channels must be entered again.",
  );
}

function installKey(dataDir: string, key: string, stamp: string): string[] {
  const present = readKey(dataDir);
  if (present === key) return [];
  const kept = `${keyFile(dataDir)}.${stamp}`;
  if (present) renameSync(keyFile(dataDir), kept);
  writeKey(dataDir, key);
  return [`The backup's key is now ${keyFile(dataDir)}.`, ...(present ? [`The key before it is ${kept}.`] : [])];
}

function placeOf({ databaseUrl, dataDir }: Settings, { host, port, database }: pg.Client): string {
  return databaseUrl ? `the database at ${host}:${port}/${database}` : `the embedded database in ${dataDir}`;
}
