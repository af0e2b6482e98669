import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Vault } from "../../lib/base/vault";
import { decryptAddress, encryptAddress } from "../../lib/engine/fleet/connect";
import { channelContext } from "../../lib/services/alerts/channels/store";
import { readKey, writeKey } from "../serve/secret-key";
import { rotateKey, SEALED_COLUMNS } from "./rotate-key";
import { contents, seeded, sql, within } from "./sites.fixture";

describe("rotating the key", () => {
  const NODE = {
    url: "one",
    user: null,
    ca: null,
    serverName: null,
    clientCert: null,
    originHeader: null,
    token: null,
    clientKey: null,
  };

  async function encryptedWith(key, env = {}) {
    const made = await seeded(env);
    writeKey(made.dataDir, key);
    const vault = new Vault(key);
    const { sealedPassword } = encryptAddress(vault, { ...NODE, password: "the password" });
    await sql(made.url, `UPDATE "Node" SET "sealedPassword" = '${sealedPassword}'`);
    await sql(
      made.url,
      `INSERT INTO "AlertChannel" VALUES ('c', 'slack', '{}', '${vault.encrypt("the hook", channelContext("c"))}')`,
    );
    return {
      ...made,
      rotate: (next?) => within((lifetime) => rotateKey(made.settings, lifetime, next)),
      async opened(withKey) {
        const [[node], [{ sealed }]] = [
          await sql(made.url, 'SELECT * FROM "Node"'),
          await sql(made.url, 'SELECT * FROM "AlertChannel"'),
        ];
        const other = new Vault(withKey);
        return [decryptAddress(other, node).unwrapOr(undefined)?.password, other.decrypt(sealed, channelContext("c"))];
      },
    };
  }

  test("encrypts every secret again, ends the sessions, and is audited", async () => {
    const { url, dataDir, rotate, opened } = await encryptedWith("old");
    expect((await rotate())[0]).toContain("Encrypted 2 secrets");
    expect(await opened(readKey(dataDir))).toEqual(["the password", "the hook"]);
    expect(await opened("old")).toEqual([undefined, undefined]);
    expect(await contents(url)).toMatchObject({
      Session: [],
      AuditRow: [expect.stringContaining("key.rotate"), expect.anything()],
    });
  });

  test("leaves out no column that is sealed", async () => {
    const found = await sql(
      (await seeded()).url,
      "SELECT table_name || '.' || column_name AS name FROM information_schema.columns WHERE table_schema = 'public' AND column_name LIKE 'sealed%'",
    );
    expect(SEALED_COLUMNS.map(({ table, column }) => `${table}.${column}`).sort()).toEqual(
      found.map(({ name }) => name).sort(),
    );
  });

  test("is finished by a second run when the first died after its commit", async () => {
    const { dataDir, rotate, opened } = await encryptedWith("old");
    await rotate();
    const next = readKey(dataDir);
    writeFileSync(join(dataDir, "secret.key"), "old");
    writeFileSync(join(dataDir, "secret.key.new"), next);
    await rotate();
    expect([readKey(dataDir), ...(await opened(next))]).toEqual([next, "the password", "the hook"]);
  });

  test("takes BEANDECK_NEW_SECRET, and changes nothing under a wrong key", async () => {
    const [old, next] = ["o".repeat(32), "n".repeat(32)];
    const managed = await encryptedWith(old, { BEANDECK_SECRET: old });
    await expect(managed.rotate()).rejects.toThrow(/Set both/);
    await managed.rotate(next);
    expect(await managed.opened(next)).toEqual(["the password", "the hook"]);
    await expect(managed.rotate("x".repeat(32))).rejects.toThrow(/cannot be decrypted with the current key/);
    expect(await managed.opened(next)).toEqual(["the password", "the hook"]);
  });
});
