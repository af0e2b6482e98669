import { readFileSync } from "node:fs";
import { withConnection } from "../../cli/database/connect";
import { migrate } from "../../cli/database/migrate";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { inProject } from "../../cli/project";
import { openDatabase } from "../../lib/base/db/client";
import { Retention } from "../../lib/engine/contracts/settings/retention";
import { PostgresHistory } from "../../lib/engine/history/postgres-store";
import { seriesKey } from "../../lib/engine/readings/metric";
import { CACHE_METRICS } from "../../lib/features/caches/metrics";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, expect, sessionCookie, test } from "../support/fixtures";
import { type Host, SECRET, startHost } from "../support/hosts";
import { applied, cacheOf, findingsOf } from "../support/lab";

// Findings that take hours or many statements to arise. The JVM is real, and its console starts with a day behind it.

test.describe.configure({ mode: "serial" });

const LAB = { app: "lab" };
const HOUR = 3_600_000;
const ROWS = 12_000;

/** Both caches are FULL and as large as each other, so each shows what does not raise the other's finding. */
const pastOf = (hoursAgo: number) => ({
  Account: { entries: ROWS - 400 * hoursAgo, hits: 20 },
  Note: { entries: ROWS, hits: 0 },
});
const keyOf = (figure, entity) => seriesKey(CACHE_METRICS[figure], { unit: "lab", entity });

const A_STORE_FOR_EACH_ITEM = `
  insert into store select n, 'chain' from generate_series(101, 350) n;
  insert into store_detail select id, 'motto' from store where name = 'chain';
  insert into item (id, name, store_id) select id, 'item', id from store where name = 'chain'`;

let postgres;
let lab: Host;
let own;
let api;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  postgres = await startThrowawayPostgres();
  const marketUrl = await postgres.database("market", SECRET);
  const schema = readFileSync(inProject("e2e/support/market/schema.sql"), "utf8");
  await withConnection(marketUrl, (client) => client.query(schema + A_STORE_FOR_EACH_ITEM));
  lab = await startHost({
    host: "eclipselink-5.0",
    connector: true,
    openAgent: true,
    marketUrl: `jdbc:postgresql://${new URL(marketUrl).host}/market?user=market&password=${SECRET}`,
    properties: { "eclipselink.cache.type.default": "Full" },
  });
  await lab.sql(`insert into account select x, 'Owner', 0, 1 from system_range(301, ${ROWS - 1})`);
  await lab.sql(`insert into note select x, 'Note' from system_range(6, ${ROWS})`);
  for (const entity of ["Account", "Note"]) expect(await lab.loadAll(entity)).toBe(ROWS);

  const consoleUrl = await postgres.database("console");
  await addLabWithItsPast(consoleUrl);
  own = await installation({ DATABASE_URL: consoleUrl, BEANDECK_POLL_SECONDS: "1" });
  api = apiClient(own.url, { cookie: await sessionCookie(own.url, signInPrinted(await own.start("serve"))) });
});

test.afterAll(() => Promise.all([own?.remove(), lab?.stop()]).finally(() => postgres?.stop()));

/** Before any console runs, since history is written in the order of time. */
async function addLabWithItsPast(databaseUrl: string): Promise<void> {
  await migrate(databaseUrl);
  const db = openDatabase(databaseUrl);
  const node = await db.node.create({
    data: { ...LAB, name: "lab-1", url: `${lab.jolokia.url}/`, state: { create: {} } },
  });
  const history = new PostgresHistory(db, Retention.parse({}));
  const now = Date.now();
  for (let hoursAgo = 27; hoursAgo > 0; hoursAgo -= 0.25) {
    const series = Object.entries(pastOf(hoursAgo)).flatMap(([entity, figures]) =>
      Object.entries(figures).map(([figure, value]) => [keyOf(figure, entity), value] as const),
    );
    await history.append(node.id, now - hoursAgo * HOUR, new Map(series));
    await history.maintain(now - (hoursAgo - 0.25) * HOUR);
  }
  await db.$disconnect();
}

async function fix({ action }, kind: string): Promise<void> {
  await applied(api, LAB, action.request);
  await expect.poll(() => findingsOf(api, LAB, kind)).toEqual([]);
}

test("the JVM's polls carry on the series of the day before", async () => {
  const series = ["entries", "hits"].map((figure) => `series=${encodeURIComponent(keyOf(figure, "Note"))}`);
  const latest = async () =>
    (await api.get(`/apps/lab/history?range=5m&${series.join("&")}`)).series
      .map(({ means }) => means.findLast((mean) => mean !== null))
      .sort();
  await expect.poll(latest).toEqual([0, ROWS]);
});

test("a FULL cache that has grown for hours is a finding, until it is made SOFT", async () => {
  await expect
    .poll(() => findingsOf(api, LAB, "cache.growing"))
    .toMatchObject([
      {
        subject: { unit: "lab", entity: "Account" },
        evidence: expect.stringMatching(/^It holds 12,000 entries on lab-1.*gained [\d,]+ in 2\d hours/),
      },
    ]);
  await fix((await findingsOf(api, LAB, "cache.growing"))[0], "cache.growing");
  expect(await cacheOf(api, LAB, "Account")).toMatchObject({ type: "SOFT" });
});

test("a large cache that has answered nothing for a day is a finding, until it is limited", async () => {
  // A change of type has emptied every cache of the unit.
  await lab.loadAll("Note");
  await expect
    .poll(() => findingsOf(api, LAB, "cache.unused"))
    .toMatchObject([
      {
        subject: { unit: "lab", entity: "Note" },
        evidence: expect.stringMatching(/^It holds 12,000 entries on lab-1.*answered 0 lookups by id in 2\d hours/),
      },
    ]);
  await fix((await findingsOf(api, LAB, "cache.unused"))[0], "cache.unused");
  expect(await cacheOf(api, LAB, "Note")).toMatchObject({ type: "SOFT_WEAK", size: 1_000 });
});

test("a query whose rows each load a relation is a finding that names the relation", async () => {
  expect(await findingsOf(api, LAB, "unit.single-row-loads")).toEqual([]);
  expect(await lab.marketQuery("chain")).toHaveLength(250);
  // A unit's queries are read at every twelfth poll, and at the first after an action.
  await applied(api, LAB, { kind: "cache.invalidate", entity: "Country" });

  await expect
    .poll(() => findingsOf(api, LAB, "unit.single-row-loads"))
    .toMatchObject([
      {
        title: "Store is loaded one by one through Item.store",
        evidence: "1 query for Item led to 250 further statements. Batch reading would need about 1.",
      },
    ]);
});
