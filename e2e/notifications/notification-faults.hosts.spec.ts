import { expect, row, test } from "../support/fixtures";
import { SECRET } from "../support/hosts";
import { applied } from "../support/lab";
import { eventsDuring, expectAllHealthy } from "../support/market/evidence";
import { changeUnheard, expectFault, expectRecovered, WITHIN_30_SECONDS } from "../support/market/faults";
import { marketForTests } from "../support/market/market";

const END_LISTENER = "select pg_terminate_backend(pid) from pg_stat_activity where query ~ '^listen beandeck(_wal)?$'";

for (const method of ["triggers", "logical"] as const)
  test.describe(method, () => {
    const market = marketForTests({ hosts: ["eclipselink-5.0"], method });
    const reregister = (api) => applied(api, market, { kind: "notification.reregister" });

    test.beforeEach(async ({ api, page }) => {
      await expectAllHealthy(api, market.app);
      await market.warm();
      await page.goto(`/apps/${market.app}/notifications`);
    });

    test("a table that is dropped, replaced by a view, and created again", async ({ api, page }) => {
      await market.sql("create table kept as table slot; drop table slot");
      await expectFault(page, "slot", "broken", "The table slot does not exist");
      await expect(row(page, "Events", "DROP")).toContainText("All entries of Slot");
      await market.sql("create view slot as table kept");
      await expectFault(page, "slot", "broken", "public.slot is a view");
      await market.sql("drop view slot; update kept set name = 'restored'; alter table kept rename to slot");
      await expectRecovered(api, market);
    });

    test("a renamed key column fails no write, and costs only precision", async ({ api, page }) => {
      await market.sql("alter table store_door rename store_id to shop_id");
      await expectFault(page, "store_door", "degraded", "has no column store_id");
      const events = await eventsDuring(market.nodes, () => market.sql("update store_door set side = 'east'"));
      expect(events).toEqual([["UPDATE Store *"]]);
      await market.sql("alter table store_door rename shop_id to store_id");
      await expectRecovered(api, market);
    });

    test("a listener that is thrown out and cannot come back", async ({ api, page }) => {
      await market.asSuperuser("alter role market nologin");
      expect((await market.asSuperuser(END_LISTENER)).rowCount).toBe(1);
      await expectFault(page, "tag", "broken", "is not permitted to log in", "database user");
      await changeUnheard(market);
      await market.asSuperuser("alter role market login");
      await expectRecovered(api, market);
      await expect(row(page, "Events", "RESYNC").first()).toBeVisible();
    });

    test("a connection that goes silent", async ({ api, page }) => {
      market.proxy.silenceListeners();
      await changeUnheard(market);
      await expectFault(page, "tag", "degraded", "or more to arrive");
      await expect(row(page, "Listeners", "stopped answering")).toBeVisible(WITHIN_30_SECONDS);
      await expectRecovered(api, market);
    });

    test("threads that have died", async ({ api, page }) => {
      const [node] = market.nodes;
      expect(await node.interruptThread("beandeck-postgres-health-check")).toBe(1);
      await expectFault(page, "tag", "degraded", "A thread of the listener has died");
      expect(await node.interruptThread("beandeck-postgres-listener")).toBe(1);
      await expectFault(page, "tag", "broken", "every table is broken", "A thread of the listener has died");
      await changeUnheard(market);
      await reregister(api);
      await expectRecovered(api, market);
      expect(node.log()).not.toContain(SECRET);
    });

    test("a pooler that drops LISTEN", async ({ page }) => {
      market.proxy.dropNotifications(true);
      await changeUnheard(market);
      await expectFault(page, "tag", "broken", "A pooler in transaction mode", "session mode");
      market.proxy.dropNotifications(false);
      await market.expectFresh(30_000);
      // It has to go on working for a while before it counts as healthy.
      await expectFault(page, "tag", "degraded", "every table is degraded", "A pooler in transaction mode");
    });
  });
