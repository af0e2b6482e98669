import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { withConnection } from "../../cli/database/connect";
import { expect, test } from "../support/fixtures";
import { JAVA_SE_HOSTS } from "../support/hosts";
import { CHANGES, IN_THE_LOG } from "../support/market/changes";
import { catchUp, eventsDuring, expectAllHealthy, expectOneInvalidation, listenerOn } from "../support/market/evidence";
import { marketForTests } from "../support/market/market";
import { randomStep } from "../support/market/random-steps";
import { ENTITIES } from "../support/market/truth";

for (const method of ["triggers", "logical"] as const)
  test.describe(method, () => {
    // One node on each version of EclipseLink, all on one database.
    const market = marketForTests({ hosts: JAVA_SE_HOSTS, method });

    test.beforeEach(async ({ api }) => {
      await expectAllHealthy(api, market.app, JAVA_SE_HOSTS.length);
      await market.warm();
    });

    const onAll = (events: string[]) => JAVA_SE_HOSTS.map(() => events.toSorted());
    const eventsOf = (sql: string) => eventsDuring(market.nodes, () => market.sql(sql));
    for (const [subject, changes] of Object.entries(CHANGES)) {
      test(`${subject}: each statement invalidates just what it should`, async () => {
        for (const [sql, ...events] of changes) {
          const [heard, expected] = [await eventsOf(sql), (method === "logical" && IN_THE_LOG[sql]) || events];
          // With logical decoding a node invalidates an altered table once more, when the reader has looked it up again.
          const mayResync = method === "logical" && /^(ALTER|TRUNCATE)/.test(events[0]);
          const kept = heard.map((own) => own.filter((event) => !(mayResync && event.startsWith("RESYNC"))));
          expect(kept, sql).toEqual(onAll(expected));
          expect(await market.staleEntries(), sql).toEqual([]);
          await market.warm();
        }
      });
    }

    test("a million rows are one event, and a loop of small statements does not flood", async () => {
      const million = "insert into slot select 'bulk', '2020-01-01', n, 'x' from generate_series(5, 1000004) n";
      for (const own of await eventsOf(million)) expectOneInvalidation(own, "Slot");
      expect(await eventsOf("update slot set name = 'bulk' where number < 1500")).toEqual(onAll(["UPDATE Slot *"]));
      expect(await market.staleEntries()).toEqual([]);

      const slotEvents = async () =>
        (await listenerOn(market.nodes[0])).tables.find(({ table }) => table === "slot").events;
      const before = await slotEvents();
      await market.sql("do $$ begin for n in 5..20000 loop delete from slot where number = n; end loop; end $$");
      await catchUp(market.nodes[0]);
      expect((await slotEvents()) - before).toBe(method === "triggers" ? 1_001 : 1);
      await market.sql("truncate slot; insert into slot values ('A&B', '2020-02-29', 1, 'slot')");
      await market.expectFresh();
    });

    test("the feed says how many events it dropped", async ({ page }) => {
      await market.sql("do $$ begin for n in 1..900 loop update item set price = n where id = 5; end loop; end $$");
      await page.goto(`/apps/${market.app}/notifications?table=tag`);
      await expect(page.getByRole("region", { name: "Events", exact: true })).toContainText(
        /\d events arrived too fast/,
      );
    });

    test("keys too long for one notification do not fail the write", async () => {
      const [several] = await eventsOf(
        "insert into tag select n || repeat('é', 200), 'x' from generate_series(1, 90) n",
      );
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
      const sleeping = async () =>
        (await market.sql("select from pg_stat_activity where wait_event = 'PgSleep'")).rowCount;
      await expect.poll(sleeping, { intervals: [20] }).toBe(JAVA_SE_HOSTS.length);
      await market.sql("update tag set name = 'meanwhile' where code = 'd'");
      await loads;
      await market.expectFresh();
    });

    test("a node skips its own write, which its siblings do not", async () => {
      for (const writer of market.nodes) {
        const events = await eventsDuring(market.nodes, () => writer.marketWrite({ renameItem: 4, name: writer.node }));
        expect(events).toEqual(
          market.nodes.map((node) => (node === writer ? [] : ["UPDATE Item 4", "UPDATE Store 1"])),
        );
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
  });
