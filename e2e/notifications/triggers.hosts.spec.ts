import { withConnection } from "../../cli/database/connect";
import { confirmAction, expect, test } from "../support/fixtures";
import { applied, ONE_NODE } from "../support/lab";
import { catchUp, eventsDuring, expectAllHealthy, findingKinds, listenerOn } from "../support/market/evidence";
import { changeUnheard, expectFault, expectRecovered } from "../support/market/faults";
import { marketForTests } from "../support/market/market";
import { ENTITIES, LEDGER } from "../support/market/truth";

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

  test("re-registering gives way to a lock, and says so", async ({ api }) => {
    await market.sql("drop trigger beandeck_insert on tag");
    await withConnection(market.ownerUrl, async (other) => {
      await other.query("begin; lock tag in row exclusive mode");
      const { body } = await api.act({ kind: "notification.reregister" }, market.app);
      expect(body.results[0]).toMatchObject({ outcome: "refused", reason: expect.stringContaining("holds a lock") });
    });
    await reregister(api);
  });

  test("no trigger is installed while a restore runs, which would then fail on its own", async ({ api, page }) => {
    await withConnection(`${market.ownerUrl}?application_name=pg_restore`, async (restore) => {
      await restore.query("create table kept as table slot; drop table slot; create table slot as table kept");
      await expectFault(page, "slot", "broken", "while pg_restore is restoring");
      await restore.query(`create trigger beandeck_delete after delete on slot referencing old table as old_rows
        for each statement execute function beandeck_notify('aisle', 'day', 'number')`);
    });
    await expectRecovered(api, market);
  });

  test("a finding says when commits queue behind the triggers", async ({ api }) => {
    await market.asSuperuser("alter role market set commit_delay = 20000; alter role market set commit_siblings = 0");
    let writing = true;
    const writers = Array.from({ length: 12 }, (_, index) =>
      withConnection(market.ownerUrl, async (client) => {
        while (writing) await client.query("update item set price = price + 1 where id = $1", [index + 1]);
      }),
    );
    try {
      await expect
        .poll(() => findingKinds(api, market.app), { timeout: 60_000 })
        .toContain("notification.slows-writers");
    } finally {
      writing = false;
      await Promise.all(writers);
      await market.asSuperuser("alter role market reset all");
    }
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
