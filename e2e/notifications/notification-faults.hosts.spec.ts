import { withConnection } from "../../cli/database/connect";
import { confirmAction, expect, row, test } from "../support/fixtures";
import { SECRET } from "../support/hosts";
import { applied, ONE_NODE } from "../support/lab";
import { catchUp, eventsDuring, expectAllHealthy, listenerOn } from "../support/market/evidence";
import { type Market, marketForTests } from "../support/market/market";
import { ENTITIES, LEDGER } from "../support/market/truth";

const WITHIN_30_SECONDS = { timeout: 30_000 };
const END_LISTENER = "select pg_terminate_backend(pid) from pg_stat_activity where query = 'listen beandeck'";

let changes = 0;

function changeTag(market: Market): Promise<unknown> {
  return market.sql(`update tag set name = 'change ${++changes}' where code = 'a'`);
}

/** Changes a row, and proves that the fault kept the change from the cache. */
async function changeUnheard(market: Market): Promise<void> {
  await changeTag(market);
  await new Promise((resolve) => setTimeout(resolve, 200));
  expect(await market.staleEntries(["Tag"])).toHaveLength(1);
}

async function expectFault(page, table: string, health: string, ...words: (string | RegExp)[]): Promise<void> {
  const faults = page.getByRole("region", { name: "Faults" });
  for (const text of words) await expect(faults).toContainText(text, WITHIN_30_SECONDS);
  const cell = page.getByRole("cell", { name: table, exact: true });
  await expect(row(page, "Registered tables", health).filter({ has: cell })).toHaveCount(1);
  await expect(page.locator("body")).not.toContainText(SECRET);
}

/** Nothing is stale, the console agrees, and the next change is heard. */
async function expectRecovered(api, market: Market): Promise<void> {
  await market.expectFresh(30_000);
  await expectAllHealthy(api, market.app);
  await market.warm();
  await changeTag(market);
  await market.expectFresh();
}

test.describe("a node that owns its tables", () => {
  const market = marketForTests({ hosts: ["eclipselink-5.0"] });
  const reregister = (api) => applied(api, market, { kind: "notification.reregister" });

  test.beforeEach(async ({ api, page }) => {
    await expectAllHealthy(api, market.app);
    await market.warm();
    await page.goto(`/apps/${market.app}/notifications`);
  });

  test("triggers and a function spoiled in every way are each named, and fixed by re-registering", async ({
    api,
    page,
  }) => {
    const conditional =
      "referencing old table old_rows new table new_rows when (false) execute function beandeck_notify('id')";
    const ways = [
      ["tag", "drop trigger beandeck_update on tag", "The trigger beandeck_update on public.tag is missing"],
      ["slot", "alter table slot disable trigger user", "The triggers on public.slot are disabled"],
      ["item", "alter table item enable replica trigger beandeck_update", "beandeck_update on public.item is disabled"],
      [
        "store",
        `create or replace trigger beandeck_update after update on store ${conditional}`,
        "on public.store is not as the connector needs",
      ],
      ["sale", "drop trigger beandeck_update on sale_teens", "beandeck_update on public.sale_teens is missing"],
      [
        "Back Office.Ledger; --'s",
        `create or replace function "Back Office".beandeck_notify() returns trigger language plpgsql as 'begin return null; end'`,
        'The function "Back Office".beandeck_notify has been replaced',
      ],
    ];
    await market.sql(ways.map(([, sql]) => sql).join(";"));
    for (const [table, , cause] of ways) await expectFault(page, table, "broken", cause, /re-register/i);
    expect((await api.get(`/apps/${market.app}/findings`)).items).toContainEqual(
      expect.objectContaining({ kind: "notification.broken", title: "Changes to sale do not reach eclipselink-5.0" }),
    );

    await market.warm();
    for (const table of ["tag", "slot", "item", "store", "sale_teens", LEDGER]) {
      await market.sql(`update ${table} set name = 'unheard'`);
    }
    await catchUp(market.nodes[0]);
    for (const entity of Object.keys(ENTITIES)) expect(await market.staleEntries([entity]), entity).not.toEqual([]);

    await page.getByRole("button", { name: "Re-register" }).click();
    await confirmAction(page, "Re-register", ONE_NODE);
    await expectRecovered(api, market);
  });

  test("a trigger that is off only between two checks is noticed all the same", async () => {
    const events = await eventsDuring(market.nodes, () =>
      market.sql(
        `alter table tag disable trigger user; update tag set name = 'x'; alter table tag enable trigger user`,
      ),
    );
    expect(events).toEqual([["RESYNC Tag *"]]);
    expect(await market.staleEntries()).toEqual([]);
  });

  test("a table that is dropped, replaced by a view, and created again", async ({ api, page }) => {
    await market.sql("create table kept as table slot; drop table slot");
    await expectFault(page, "slot", "broken", "The table slot does not exist");
    await expect(row(page, "Events", "DROP")).toContainText("Every Slot");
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

  test("re-registering gives way to a lock, and says so", async ({ api }) => {
    await market.sql("drop trigger beandeck_insert on tag");
    await withConnection(market.ownerUrl, async (other) => {
      await other.query("begin; lock tag in row exclusive mode");
      const { body } = await api.act({ kind: "notification.reregister" }, market.app);
      expect(body.results[0]).toMatchObject({ outcome: "refused", reason: expect.stringContaining("holds a lock") });
    });
    await reregister(api);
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
    await expectFault(page, "tag", "broken", "Every table is broken", "A thread of the listener has died");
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
    await expectFault(page, "tag", "degraded", "Every table is degraded", "A pooler in transaction mode");
  });
});

test.describe("a node that may only read and write rows", () => {
  const market = marketForTests({ hosts: ["eclipselink-5.0"], asOwner: false });

  test("names the missing privileges, and works with the SQL that it shows a DBA", async ({ api, page }) => {
    await page.goto(`/apps/${market.app}/notifications`);
    await expectFault(page, "tag", "unregistered", "clerk lacks CREATE on schema public and TRIGGER on public.tag");
    await market.warm();
    await changeUnheard(market);
    const { body } = await api.act({ kind: "notification.reregister" }, market.app);
    expect(body.results[0]).toMatchObject({ outcome: "refused", reason: expect.stringContaining("clerk lacks") });

    await page.getByRole("button", { name: "Set-up SQL" }).click();
    const script = (name: string) => page.getByRole("figure", { name }).locator("pre").textContent();
    const [install, remove] = [await script("Set-up SQL"), await script("Removal SQL")];
    await market.sql(install.replaceAll("\n", "\r\n"));
    await market.sql(install);
    await expectRecovered(api, market);

    await market.sql(remove);
    const leftOver =
      "select from pg_trigger where tgname ~ 'beandeck' union all select from pg_proc where proname ~ 'beandeck'";
    expect((await market.sql(leftOver)).rowCount).toBe(0);
    await catchUp(market.nodes[0]);
    expect((await listenerOn(market.nodes[0])).tables.filter(({ registered }) => registered)).toEqual([]);

    await market.sql(`grant create on schema public, "Back Office" to clerk;
      grant trigger on all tables in schema public, "Back Office" to clerk`);
    await applied(api, market, { kind: "notification.reregister" });
    await expectRecovered(api, market);
  });
});
