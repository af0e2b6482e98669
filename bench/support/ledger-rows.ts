import pg from "pg";
import type { Lifetime } from "../../cli/system/lifetime";
import { eventually } from "../../cli/system/wait";
import type { AuthSite } from "../../e2e/support/auth-cluster";

const DAY_MS = 86_400_000;
const TOKENS_OF_EACH_USER = 20;
const INSERT = `INSERT INTO beandeck_token (id, kind, family, subject, subject_type, client, grant_type, scopes, signed_hash,
  issued_at, expires_at, status, claims)`;
const CLAIMS = `concat('{"iss":"https://auth.example.com","aud":"orders","sub":"', md5(concat(n)), '","roles":["BUYER"]}')`;

/** A ledger's database, as its owner. All else here is in the SQL that PostgreSQL and MySQL have in common. */
export interface LedgerDatabase {
  /** Answers the number of rows. */
  run(sql: string): Promise<number>;
  /** A table with the column n, from 1 up. */
  numbers(count: number): string;
  /** Building an index afterwards is several times quicker than keeping it up row by row. */
  withoutIndexes(fill: () => Promise<unknown>): Promise<void>;
  analyze(): Promise<unknown>;
}

export async function openPostgresLedger(url: string, lifetime: Lifetime): Promise<LedgerDatabase> {
  const client = new pg.Client(url);
  await client.connect();
  lifetime.defer(() => client.end());
  const run = async (sql: string): Promise<number> => (await client.query(sql)).rowCount ?? 0;
  const scopeIndex = "SELECT FROM pg_index WHERE indisvalid AND indexrelid = to_regclass('beandeck_token_scopes')";
  await eventually(async () => (await run(scopeIndex)) === 1, 60_000);
  return {
    run,
    numbers: (count) => `generate_series(1::bigint, ${count}) n`,
    async withoutIndexes(fill) {
      const { rows: indexes } = await client.query<{ indexname: string; indexdef: string }>(
        "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = 'beandeck_token' AND indexname NOT LIKE '%pkey'",
      );
      for (const { indexname } of indexes) await run(`DROP INDEX ${indexname}`);
      await fill();
      await run("SET maintenance_work_mem = '256MB'");
      for (const { indexdef } of indexes) await run(indexdef);
    },
    analyze: () => run("VACUUM ANALYZE beandeck_token"),
  };
}

export async function openMysqlLedger(server: NonNullable<AuthSite["mysql"]>, name: string): Promise<LedgerDatabase> {
  // PostgreSQL has the system's file cache, which InnoDB does not use.
  await server.sql("SET GLOBAL innodb_buffer_pool_size = 2147483648, innodb_redo_log_capacity = 2147483648");
  const lines = async (sql: string): Promise<string[]> =>
    (await server.sql(`SET sql_log_bin = 0, cte_max_recursion_depth = 2000000; ${sql}`, name))
      .split("\n")
      .filter(Boolean);
  return {
    run: async (sql) => (await lines(sql)).length,
    numbers: (count) =>
      `(WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < ${count}) SELECT n FROM up) numbers`,
    async withoutIndexes(fill) {
      const indexes = await lines(`
        SELECT concat(index_name, ' (', group_concat(column_name ORDER BY seq_in_index), ')') FROM information_schema.statistics
        WHERE table_schema = database() AND table_name = 'beandeck_token' AND index_name <> 'PRIMARY' GROUP BY index_name`);
      await lines(`ALTER TABLE beandeck_token ${indexes.map((index) => `DROP INDEX ${index.split(" ")[0]}`)}`);
      await fill();
      await lines(`ALTER TABLE beandeck_token ${indexes.map((index) => `ADD INDEX ${index}`)}`);
    },
    analyze: () => lines("ANALYZE TABLE beandeck_token"),
  };
}

/**
 * Fills a ledger with a day's tokens of 50 clients. What is rare is there a hundred times at either size, and so is
 * ten times as hard to come across in the larger ledger.
 */
export async function fillLedger(database: LedgerDatabase, rows: number): Promise<void> {
  const rare = `n % ${rows / 100}`;
  const at = `${Date.now() - DAY_MS} + n * ${DAY_MS / 10} / ${rows / 10}`;
  await database.withoutIndexes(() =>
    database.run(
      `${INSERT}
       SELECT md5(concat(n)), CASE WHEN ${rare} = 1 THEN 'device_code' WHEN n % 4 = 1 THEN 'refresh' ELSE 'access' END,
         md5(concat('family', n - n % 2)), concat('user-', n * 7919 % ${rows / TOKENS_OF_EACH_USER}), 'user',
         CASE WHEN ${rare} = 2 THEN 'rare-client' ELSE concat('client-', n % 50) END,
         CASE WHEN ${rare} = 3 THEN 'token-exchange' WHEN n % 3 = 0 THEN 'refresh_token' ELSE 'authorization_code' END,
         CASE WHEN ${rare} = 4 THEN 'admin openid' WHEN n % 5 = 0 THEN 'orders.write' ELSE 'openid orders.read' END,
         CASE WHEN n % 2 = 0 THEN md5(concat('signed', n)) END, ${at}, ${at} + 300000,
         CASE WHEN ${rare} = 5 THEN 'revoked' WHEN n % 7 = 0 THEN 'replaced' ELSE 'active' END, ${CLAIMS}
       FROM ${database.numbers(rows)}`,
    ),
  );
  await database.analyze();
}

/** Adds unexpired JWTs of the client `jwt`, issued in the last two minutes. */
export async function addLiveJwts(database: LedgerDatabase, rows: number): Promise<void> {
  const at = `${Date.now() - 120_000} + n * 120000 / ${rows}`;
  await database.run(
    `${INSERT}
     SELECT md5(concat('live', n)), 'access', md5(concat('live family', n)), 'jwt', 'client', 'jwt', 'client_credentials',
       'orders.read', md5(concat('live signed', n)), ${at}, ${at} + 3600000, 'active', ${CLAIMS}
     FROM ${database.numbers(rows)}`,
  );
  await database.analyze();
}
