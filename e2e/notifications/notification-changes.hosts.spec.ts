import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { withConnection } from "../../cli/database/connect";
import { expect, test } from "../support/fixtures";
import { JAVA_SE_HOSTS } from "../support/hosts";
import { catchUp, eventsDuring, expectAllHealthy, listenerOn } from "../support/market/evidence";
import { marketForTests } from "../support/market/market";
import { randomStep } from "../support/market/random-steps";
import { ENTITIES, LEDGER, LEDGER_KEY, ODD_TAG } from "../support/market/truth";

// One node on each version of EclipseLink, all on one database.
const market = marketForTests({ hosts: JAVA_SE_HOSTS });

test.beforeEach(async ({ api }) => {
  await expectAllHealthy(api, market.app, JAVA_SE_HOSTS.length);
  await market.warm();
});

const onAll = (events: string[]) => JAVA_SE_HOSTS.map(() => events.toSorted());
const eventsOf = (sql: string) => eventsDuring(market.nodes, () => market.sql(sql));
const slot = (number: number) => `Slot aisle=A%26B&day=2020-02-29&number=${number}`;

/** Each statement, and exactly what it must invalidate. */
const CHANGES: Record<string, [sql: string, ...events: string[]][]> = {
  "inserts, updates, deletes and changed keys": [
    ["insert into tag values ('d', 'new')", "INSERT Tag d"],
    ["update tag set name = 'odd' where code like '%&%'", `UPDATE Tag ${ODD_TAG}`],
    ["delete from tag where code = 'b'", "DELETE Tag b"],
    ["update tag set code = 'b' where code = 'd'", "UPDATE Tag b", "UPDATE Tag d"],
    ["insert into tag values ('b', 'again') on conflict (code) do update set name = 'upserted'", "UPDATE Tag b"],
  ],
  "secondary tables, join tables and element collections": [
    ["update store_detail set motto = 'changed' where store_id = 2", "UPDATE Store 2"],
    ["insert into store_tag values (3, 'a')", "INSERT Store 3"],
    ["update store_door set side = 'south'", "UPDATE Store 1"],
    ["insert into item_label values (2, 'sale')", "INSERT Item 2"],
    ["update refund set reason = 'broken'", "UPDATE Refund 2"],
    ["truncate item_label", "TRUNCATE Item *"],
  ],
  "children that move, come and go": [
    ["update item set store_id = 3 where id = 1", "UPDATE Item 1", "UPDATE Store 2", "UPDATE Store 3"],
    ["insert into item (id, name, store_id) values (13, 'new', 4)", "INSERT Item 13", "INSERT Store 4"],
    ["delete from item where id = 13", "DELETE Item 13", "DELETE Store 4"],
    ["update keeper set store_id = 2", "UPDATE Store 1", "UPDATE Store 2"],
  ],
  "composite keys, other schemas and quoted names": [
    ["update slot set name = 'taken' where number = 2", `UPDATE ${slot(2)}`],
    ["update slot set number = 4 where number = 3", `UPDATE ${slot(3)}`, `UPDATE ${slot(4)}`],
    [`update ${LEDGER} set name = 'audited' where ${LEDGER_KEY} = 2`, "UPDATE Ledger 2"],
  ],
  "partitions, also those added later": [
    ["update sale set name = 'through the parent' where id = 11", "UPDATE Sale 11"],
    ["update sale_teens set name = 'straight' where id = 11", "UPDATE Sale 11"],
    ["update sale set id = 12 where id = 1", "UPDATE Sale 1", "UPDATE Sale 12"],
    [
      "create table sale_new partition of sale for values from (20) to (30); insert into sale_new (id, name) values (21, 'x')",
      "ALTER Sale *",
    ],
    ["update sale_new set name = 'later'", "UPDATE Sale 21"],
    ["alter table sale detach partition sale_new", "ALTER Sale *"],
  ],
  "schema changes, without a superuser": [
    ["alter table tag alter name type text using upper(name)", "ALTER Tag *"],
    [
      "create table next (like slot including all); insert into next select aisle, day, number, 'copy' from slot; drop table slot; alter table next rename to slot",
      "ALTER Slot *",
    ],
    ["update slot set name = 'in the new table' where number = 1", `UPDATE ${slot(1)}`],
  ],
  "what changes nothing": [
    ["begin; update item set price = 99; rollback"],
    ["begin; savepoint s; delete from slot; rollback to s; commit"],
    ["update item set price = 99 where false"],
    ["select pg_notify('beandeck', 'UPDATE:1:0'), pg_notify('beandeck', 'nonsense')"],
  ],
};

for (const [subject, changes] of Object.entries(CHANGES)) {
  test(`${subject}: each statement invalidates just what it should`, async () => {
    for (const [sql, ...events] of changes) {
      expect(await eventsOf(sql), sql).toEqual(onAll(events));
      expect(await market.staleEntries(), sql).toEqual([]);
      await market.warm();
    }
  });
}

test("a million rows are one event, and a loop of small statements does not flood", async () => {
  const million = "insert into slot select 'bulk', '2020-01-01', n, 'x' from generate_series(5, 1000004) n";
  expect(await eventsOf(`${million}; update slot set name = 'bulk' where number < 500`)).toEqual(
    onAll(["INSERT Slot *", "UPDATE Slot *"]),
  );
  expect(await market.staleEntries()).toEqual([]);

  const slotEvents = async () =>
    (await listenerOn(market.nodes[0])).tables.find(({ table }) => table === "slot").events;
  const before = await slotEvents();
  await market.sql("do $$ begin for n in 5..20000 loop delete from slot where number = n; end loop; end $$");
  await catchUp(market.nodes[0]);
  expect((await slotEvents()) - before).toBe(1_001);
  await market.sql("truncate slot; insert into slot values ('A&B', '2020-02-29', 1, 'slot')");
  await market.expectFresh();
});

test("the feed says how many events it dropped", async ({ page }) => {
  await market.sql("do $$ begin for n in 1..900 loop update item set price = n where id = 5; end loop; end $$");
  await page.goto(`/apps/${market.app}/notifications?table=tag`);
  await expect(page.getByRole("region", { name: "Events", exact: true })).toContainText(/\d events arrived too fast/);
});

test("keys too long for one notification do not fail the write", async () => {
  const [several] = await eventsOf("insert into tag select n || repeat('é', 200), 'x' from generate_series(1, 90) n");
  expect(several).toHaveLength(90);
  expect(await eventsOf("insert into tag values (repeat('x', 9000), 'x')")).toEqual(onAll(["INSERT Tag *"]));
  await market.sql("delete from tag where length(code) > 100");
});

test("a session that turns ordinary triggers off is heard too", async () => {
  await market.asSuperuser("set session_replication_role = replica; update tag set name = 'replicated'");
  await market.expectFresh();
});

test("cached query results follow the rows that they select and join", async () => {
  const results = () => Promise.all(market.nodes.map((node) => node.marketQuery("corner")));
  expect(await results()).toEqual(JAVA_SE_HOSTS.map(() => []));
  await eventsOf("update store set name = 'corner' where id = 4");
  expect(await results()).toEqual(JAVA_SE_HOSTS.map(() => [3, 7, 11]));
  await eventsOf("delete from item where id = 7");
  expect(await results()).toEqual(JAVA_SE_HOSTS.map(() => [3, 11]));
});

test("the cached result of a native query follows too", async () => {
  const totals = () => Promise.all(market.nodes.map((node) => node.marketTotal()));
  const before = await totals();
  await eventsOf("update item set price = price + 5 where id = 2");
  expect(await totals()).toEqual(before.map((total) => total + 5));
});

test("an entity that has opted out stays as it was cached", async () => {
  const [node] = market.nodes;
  const cached = await node.marketView("Keeper", ["1"]);
  await eventsOf("update keeper set name = 'another'");
  expect(await node.marketView("Keeper", ["1"])).toEqual(cached);
});

test("a change during a slow load of its row is not lost", async () => {
  await market.sql("insert into tag values ('d', 'before')");
  const slowly = "select tag.* from tag, pg_sleep(1.5) where code = 'd'";
  const loads = Promise.all(market.nodes.map((node) => node.marketLoadTags(slowly)));
  const sleeping = async () => (await market.sql("select from pg_stat_activity where wait_event = 'PgSleep'")).rowCount;
  await expect.poll(sleeping, { intervals: [20] }).toBe(JAVA_SE_HOSTS.length);
  await market.sql("update tag set name = 'meanwhile' where code = 'd'");
  await loads;
  await market.expectFresh();
});

test("a node skips its own write, which its siblings do not", async () => {
  for (const writer of market.nodes) {
    const events = await eventsDuring(market.nodes, () => writer.marketWrite({ renameItem: 4, name: writer.node }));
    expect(events).toEqual(market.nodes.map((node) => (node === writer ? [] : ["UPDATE Item 4", "UPDATE Store 1"])));
    expect((await listenerOn(writer)).tables.find(({ table }) => table === "item").ownSkipped).toBe(1);
    await market.warm();
  }
});

test("what a node's own transaction changes behind its cache is not skipped", async () => {
  for (const writer of market.nodes) {
    const name = `by ${writer.node}`;
    const sql = "update item set price = price + 1 where id = 4";
    await market.sql("insert into tag values ('z', 'z'); insert into store_tag values (4, 'z')");
    for (const steps of [
      { renameItem: 4, name, sql },
      { renameItem: 4, name: "undone", rollBack: "yes" as const },
      { sql },
      { jpql: "update Item i set i.price = i.price + 1" },
      { removeTag: "z" },
    ]) {
      await market.warm();
      await writer.marketWrite(steps);
      await market.expectFresh();
    }
  }
});

test("a node's own write is not skipped where the database rewrites the row", async () => {
  await eventsOf(`
    create function shout() returns trigger language plpgsql as 'begin new.name := upper(new.name); return new; end';
    create trigger shout before update on store for each row execute function shout()`);
  await market.warm();
  await market.nodes[0].marketWrite({ renameStore: 1, name: "quiet" });
  await market.expectFresh();
  await eventsOf("drop function shout cascade");
});

test("a random run of outside writes, own writes and reads ends with every cache equal to the database", async () => {
  const seed = Number(process.env.SEED ?? 20_261);
  const rounds = Number(process.env.ROUNDS ?? 12);
  test.setTimeout(60_000 + rounds * 10_000);
  for (const [round, steps] of fc
    .sample(fc.array(randomStep, { minLength: 40 }), { seed, numRuns: rounds })
    .entries()) {
    let writing = true;
    const readers = market.nodes.map(async (node) => {
      while (writing) for (const [entity, { ids }] of Object.entries(ENTITIES)) await node.marketView(entity, ids);
    });
    const halves = [0, 1].map((half) => steps.filter((_, index) => index % 2 === half));
    await Promise.all(
      halves.map((half) =>
        withConnection(market.ownerUrl, async (client) => {
          for (const step of half) await step(client, market.nodes).then(() => sleep(5));
        }),
      ),
    ).finally(() => {
      writing = false;
    });
    await Promise.all(readers);
    await test.step(`round ${round} of seed ${seed}`, () => market.expectFresh());
  }
});
