import { migrate } from "../cli/database/migrate";
import { startThrowawayPostgres } from "../cli/database/throwaway";
import type { AuditFilters } from "../lib/engine/audit/search";
import type { Benchmark } from "./benchmark";
import { connect, loadWithDatabaseClient } from "./support/database";

const ENTRIES = 200_000;
const ROUNDS = 5;

const SEARCHES: Record<string, AuditFilters> = {
  "no filter": {},
  "a rare app": { app: "rare" },
  "a rare kind": { kind: "token.revoke" },
  "an app and an actor": { app: "app-3", actor: "user-13" },
  "a common outcome": { outcome: "applied" },
  "a rare outcome": { outcome: "refused" },
  "an unknown outcome": { outcome: "unknown" },
  "one old day": { from: "2020-01-10T00:00:00Z", before: "2020-01-11T00:00:00Z" },
  "a word in no entry": { q: "absent" },
};

/** The time that it takes to find the first page of a large audit log. */
export const audit: Benchmark = async ({ lifetime }) => {
  const { findIntents }: typeof import("../lib/engine/audit/search") = await loadWithDatabaseClient(
    "lib/engine/audit/search.ts",
    lifetime,
  );
  const url = await (await startThrowawayPostgres(lifetime)).database("audit");
  await migrate(url);
  const db = await connect(url, lifetime);
  await db.$executeRaw`
    INSERT INTO "AuditRow" ("actionId", phase, at, app, kind, actor, words, node, outcome, data)
    SELECT md5(n::text)::uuid, (CASE WHEN part = 0 THEN 'intent' ELSE 'outcome' END)::"AuditPhase",
      '2020-01-01'::timestamptz + make_interval(mins => n),
      CASE WHEN n % 9973 = 0 THEN 'rare' ELSE 'app-' || n % 10 END,
      CASE WHEN n % 9967 = 0 THEN 'token.revoke' ELSE 'cache.configure' END,
      CASE WHEN part = 0 THEN 'user-' || n % 50 END,
      CASE WHEN part = 0 THEN 'set the review cache to size ' || n || ' too many misses' END,
      CASE WHEN part > 0 THEN 'node-' || part END,
      CASE WHEN part = 0 THEN NULL WHEN n % 997 = 0 THEN 'refused' WHEN n % 991 = 0 THEN 'unknown' ELSE 'applied' END,
      json_build_object('filler', repeat('x', 150))
    FROM generate_series(1, ${ENTRIES}::int) n, generate_series(0, 2) part ORDER BY n, part`;
  await db.$executeRaw`ANALYZE "AuditRow"`;

  const rows = [];
  for (const [search, filters] of Object.entries(SEARCHES)) {
    const times: number[] = [];
    let found = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const start = performance.now();
      found = (await findIntents(db, filters, { cursor: undefined, take: 50 })).length;
      times.push(Math.round(performance.now() - start));
    }
    rows.push({ search, found, medianMs: times.sort((one, other) => one - other)[ROUNDS >> 1] ?? Number.NaN });
  }
  await db.$disconnect();
  return { rows, conditions: { entries: String(ENTRIES), nodesInEach: "2" }, broken: [] };
};
