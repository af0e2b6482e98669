import { renameSync } from "node:fs";
import type pg from "pg";
import { counted } from "../../lib/base/values/words";
import { Vault } from "../../lib/base/vault";
import { SECRETS, secretContext } from "../../lib/engine/fleet/connect";
import { channelContext } from "../../lib/services/alerts/channels/store";
import { withConnection } from "../database/connect";
import { readMigrations, requireMigrated } from "../database/migrate";
import { keyFile, readKey } from "../serve/secret-key";
import { checkSecret, type Settings } from "../serve/settings";
import { Failure } from "../system/failure";
import { generateSecret, readIfPresent, writePrivate } from "../system/files";
import type { Lifetime } from "../system/lifetime";
import { audit } from "./audit-entry";
import { exclusiveDatabase } from "./database";
import { claimDatabase } from "./restore";

interface Row {
  id: string | number;
  name: string;
  url: string;
  dnsServer?: string | null;
  sealed: string;
}

/** Every column that holds an encrypted value. */
export const SEALED_COLUMNS = [
  ...["Node", "Discovery"].flatMap((table) =>
    SECRETS.map((secret) => ({
      table,
      key: "id",
      column: secret.column,
      words: secret.words,
      contextOf: (row: Row) => secretContext(secret, row),
    })),
  ),
  {
    table: "AlertChannel",
    key: "name",
    column: "sealed",
    words: "secret",
    contextOf: (row: Row) => channelContext(row.name),
  },
];

/** Encrypts every stored secret with a new key. One that was cut short, at any point, is finished by running it again. */
export async function rotateKey(settings: Settings, lifetime: Lifetime, newSecret?: string): Promise<string[]> {
  const { dataDir, secret } = settings;
  if (Boolean(secret) !== Boolean(checkSecret(newSecret, "BEANDECK_NEW_SECRET"))) {
    throw new Failure("Set both BEANDECK_SECRET and BEANDECK_NEW_SECRET, or neither to rotate secret.key.");
  }
  const old = secret ?? readKey(dataDir);
  if (!old) throw new Failure(`There is no key in ${keyFile(dataDir)}. Set BEANDECK_DATA_DIR or BEANDECK_SECRET.`);
  if (newSecret === old) throw new Failure("BEANDECK_NEW_SECRET is the current key.");

  return withConnection(await exclusiveDatabase(settings, lifetime), async (client) => {
    await claimDatabase(client, readMigrations());
    await requireMigrated(client);
    // On disk before the commit, so that nothing is ever encrypted with a key that exists only in memory.
    const draft = `${keyFile(dataDir)}.new`;
    const next = newSecret || readIfPresent(draft)?.trim() || generateSecret(32);
    if (!secret) writePrivate(draft, `${next}\n`);

    await client.query("BEGIN");
    const count = await reencrypt(client, new Vault(old), new Vault(next));
    await client.query('DELETE FROM "Session"');
    await client.query('DELETE FROM "Replica"');
    await audit(client, "key.rotate", "Rotate the encryption key");
    await client.query("COMMIT");
    if (!secret) renameSync(draft, keyFile(dataDir));
    return [
      `Encrypted ${counted(count, "secret")} with the new key, and signed everyone out.`,
      secret ? "Give every console the new one as BEANDECK_SECRET." : `It is in ${keyFile(dataDir)}.`,
      "Earlier backups still need the key that they were made under.",
    ];
  });
}

async function reencrypt(client: pg.Client, old: Vault, next: Vault): Promise<number> {
  let count = 0;
  for (const { table, key, column, words, contextOf } of SEALED_COLUMNS) {
    const { rows } = await client.query<Row>(
      `SELECT *, "${key}" AS id, "${column}" AS sealed FROM "${table}" WHERE "${column}" IS NOT NULL`,
    );
    for (const row of rows) {
      const context = contextOf(row);
      const plain = old.decrypt(row.sealed, context) ?? next.decrypt(row.sealed, context);
      if (plain === undefined) {
        throw new Failure(
          `The ${words} of ${row.name} cannot be decrypted with the current key, so nothing was changed. ` +
            "Check the key, or enter that secret again in the console.",
        );
      }
      await client.query(`UPDATE "${table}" SET "${column}" = $1 WHERE "${key}" = $2`, [
        next.encrypt(plain, context),
        row.id,
      ]);
      count++;
    }
  }
  return count;
}
