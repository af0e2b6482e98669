import type { Client } from "pg";

const DAY_MS = 86_400_000;
const TOKENS_OF_EACH_USER = 20;
const COLUMNS = `id, kind, family, subject, subject_type, client, grant_type, scopes, signed_hash, issued_at, expires_at,
  status, revision, claims`;
const CLAIMS = `'{"iss":"https://auth.example.com","aud":"orders","sub":"' || md5(n::text) || '","roles":["BUYER"]}'`;

/**
 * Fills a ledger with a day's tokens of 50 clients. What is rare is there a hundred times at either size, and so is
 * ten times as hard to come across in the larger ledger.
 */
export function fillLedger(database: Client, rows: number): Promise<void> {
  return withoutIndexes(database, async () => {
    await database.query(
      `INSERT INTO beandeck_token (${COLUMNS})
      SELECT md5(n::text), CASE WHEN rare = 1 THEN 'device_code' WHEN n % 4 = 1 THEN 'refresh' ELSE 'access' END,
        md5('family' || n / 2)::uuid::text, 'user-' || (n::bigint * 7919) % ($1 / ${TOKENS_OF_EACH_USER}), 'user',
        CASE WHEN rare = 2 THEN 'rare-client' ELSE 'client-' || n % 50 END,
        CASE WHEN rare = 3 THEN 'token-exchange' WHEN n % 3 = 0 THEN 'refresh_token' ELSE 'authorization_code' END,
        CASE WHEN rare = 4 THEN 'admin openid' WHEN n % 5 = 0 THEN 'orders.write' ELSE 'openid orders.read' END,
        CASE WHEN n % 2 = 0 THEN md5('signed' || n) END, at, at + 300000,
        CASE WHEN rare = 5 THEN 'revoked' WHEN n % 7 = 0 THEN 'replaced' ELSE 'active' END, NULL, ${CLAIMS}
      FROM generate_series(1, $1::int) n,
        LATERAL (SELECT n % ($1 / 100) AS rare, $2::bigint - ${DAY_MS} + n::bigint * ${DAY_MS} / $1 AS at) derived`,
      [rows, Date.now()],
    );
  });
}

/** Adds unexpired JWTs of one client, issued in the last two minutes. */
export async function addLiveJwts(database: Client, client: string, rows: number): Promise<void> {
  await database.query(
    `INSERT INTO beandeck_token (${COLUMNS})
    SELECT md5('live' || n), 'access', md5('live family' || n)::uuid::text, $1::text, 'client', $1::text,
      'client_credentials', 'orders.read', md5('live signed' || n), at, at + 3600000, 'active', NULL, ${CLAIMS}
    FROM generate_series(1, $2::int) n, LATERAL (SELECT $3::bigint - 120000 + n::bigint * 120000 / $2 AS at) derived`,
    [client, rows, Date.now()],
  );
  await database.query("ANALYZE beandeck_token");
}

/** Building an index afterwards is several times quicker than keeping it up row by row. */
async function withoutIndexes(database: Client, fill: () => Promise<void>): Promise<void> {
  const { rows: indexes } = await database.query<{ indexname: string; indexdef: string }>(
    "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'beandeck_token' AND indexname NOT LIKE '%pkey'",
  );
  for (const { indexname } of indexes) await database.query(`DROP INDEX ${indexname}`);
  await fill();
  await database.query("SET maintenance_work_mem = '256MB'");
  for (const { indexdef } of indexes) await database.query(indexdef);
  await database.query("VACUUM ANALYZE beandeck_token");
}
