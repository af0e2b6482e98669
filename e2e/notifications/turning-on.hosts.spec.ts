import { setTimeout as sleep } from "node:timers/promises";
import { withConnection } from "../../cli/database/connect";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { agentClassLoadersIn, detach, test } from "../support/agent";
import { startBookshop } from "../support/bookshop";
import { confirmAction, expect, outcomes } from "../support/fixtures";
import { SECRET } from "../support/hosts";
import { ONE_NODE } from "../support/lab";
import { expectAllHealthy } from "../support/market/evidence";
import { WITHIN_30_SECONDS } from "../support/market/faults";
import { startMysql } from "../support/mysql";

// An application on Hibernate that was built without the connector.

const BOOKS =
  "create table Book (id bigint primary key, title text, version bigint); insert into Book values (1, 'old', 1)";

const DATABASES = {
  async postgresql(lifetime) {
    const postgres = await startThrowawayPostgres(lifetime);
    const [ownerUrl, adminUrl] = [await postgres.database("books", SECRET), await postgres.database("books")];
    const asDba = (sql: string) => withConnection(adminUrl, (client) => client.query(sql));
    await asDba("alter role books noreplication");
    const sql = (statements: string) => withConnection(ownerUrl, (client) => client.query(statements));
    return { url: `jdbc:postgresql://${new URL(ownerUrl).host}/books`, sql, asDba };
  },
  async mysql(lifetime) {
    const server = await startMysql("mysql", lifetime);
    return {
      url: await server.database("books", SECRET),
      sql: (statements: string) => server.sql(statements, "books"),
      asDba: server.sql,
    };
  },
};

const flagsFor = (url: string) => [`-Dbooks.url=${url}`, "-Dbooks.user=books", `-Dbooks.password=${SECRET}`];

test.describe.configure({ timeout: 400_000 });

for (const [name, start] of Object.entries(DATABASES)) {
  test(`on ${name} a finding turns notification on, a cache is tied to a table, and both are kept`, async ({
    api,
    app,
    page,
    lifetime,
  }) => {
    const { url, sql, asDba } = await start(lifetime);
    await sql(`${BOOKS}; create table price (amount int)`);
    const shop = await startBookshop({ boot: "4", flags: flagsFor(url) }, lifetime);
    await app.attach(shop.pid, "--node", "first");

    async function expectChangesToArrive(node, title: string): Promise<void> {
      await expectAllHealthy(api, app.name);
      await sleep(500);
      await node.title(1);
      await sql(`update Book set title = '${title}'`);
      await expect.poll(() => node.title(1)).toBe(title);
    }
    async function expectQuotesToBeCleared(node): Promise<void> {
      await sleep(500);
      const serial = await node.quote(1);
      expect(await node.quote(1)).toBe(serial);
      await sql("insert into price values (1)");
      await expect.poll(() => node.quote(1)).not.toBe(serial);
    }

    await page.goto(`/apps/${app.name}/findings`);
    await page.getByRole("button", { name: "Turn on notification" }).click(WITHIN_30_SECONDS);
    await expect(page.getByRole("region", { name: "Database check" })).toContainText(
      /The database user .*books.* lacks REPLICATION/,
    );
    const method = name === "mysql" ? "binlog" : "logical";
    const refused = await api.act({ kind: "notification.configure", method }, app.name);
    expect(refused.body.results[0]).toMatchObject({
      outcome: "refused",
      reason: expect.stringContaining("Have a DBA run"),
    });
    await asDba(await page.getByRole("figure", { name: "SQL for a DBA" }).locator("pre").textContent());
    await page.getByRole("button", { name: "Preview" }).click();
    await confirmAction(page, "Apply", ONE_NODE);
    await expectChangesToArrive(shop, "new");

    await shop.quote(1);
    const mistyped = await api.act({ kind: "notification.tie", cache: "quotes", tables: "prize" }, app.name);
    expect(JSON.stringify(mistyped.body)).toContain("The database has no table prize");
    await expect.poll(() => app.cache("quotes"), WITHIN_30_SECONDS).toBeDefined();
    await page.goto(`/apps/${app.name}/caches/quotes?tab=settings`);
    await page.getByRole("button", { name: "Change tied tables" }).click();
    await page.getByLabel("Tables", { exact: true }).fill("price");
    await page.getByRole("button", { name: "Preview" }).click();
    await confirmAction(page, "Apply", ONE_NODE);
    await expectAllHealthy(api, app.name);
    await expectQuotesToBeCleared(shop);

    const joining = await startBookshop({ boot: "4", flags: flagsFor(url) }, lifetime);
    await app.attach(joining.pid, "--node", "second");
    const nodesOnPrice = async () =>
      (await app.list("notifications")).find(({ table }) => table === "price")?.nodes.length;
    await expect.poll(nodesOnPrice, { timeout: 60_000 }).toBe(2);
    await detach(shop.pid);
    await expect.poll(() => agentClassLoadersIn(shop.pid), WITHIN_30_SECONDS).toBe(0);
    await expectChangesToArrive(joining, "newer");
    await expectQuotesToBeCleared(joining);
    expect(shop.log() + JSON.stringify(await api.get(`/audit?app=${app.name}`))).not.toContain(SECRET);
  });
}

test("every tenant's schema is heard, and the comparison names a tenant's stale entry", async ({
  api,
  app,
  lifetime,
}) => {
  const { url, sql, asDba } = await DATABASES.postgresql(lifetime);
  await asDba("alter role books replication");
  await sql(`${BOOKS}; create schema north; set search_path = north; ${BOOKS}`);
  const shop = await startBookshop({ boot: "4", flags: [...flagsFor(url), "-Dbooks.tenants=true"] }, lifetime);
  await app.attach(shop.pid);

  async function changeFor(tenant: string, title: string, before = ""): Promise<void> {
    await expectAllHealthy(api, app.name);
    await sleep(500);
    await shop.titleFor(tenant, 1);
    await asDba(`${before} update ${tenant}.book set title = '${title}'`);
  }
  for (const method of ["logical", "triggers"]) {
    expect(Object.values(outcomes(await api.act({ kind: "notification.configure", method }, app.name)))).toEqual([
      "applied",
    ]);
    await changeFor("north", method);
    await expect.poll(() => shop.titleFor("north", 1)).toBe(method);
  }

  // As a DBA's own objects would: triggers that are not enabled always, which this session then bypasses.
  await sql("alter table north.book enable trigger beandeck_update");
  await sleep(5_000);
  await changeFor("north", "unheard", "set session_replication_role = replica;");
  const stale = async () => (await app.list("freshness"))[0];
  await expect
    .poll(stale, WITHIN_30_SECONDS)
    .toMatchObject({ error: null, checked: expect.any(Number), stillStale: [{ columns: ["title"] }] });
  const book = async () => (await app.list("notifications"))[0];
  await expect
    .poll(book, { timeout: 60_000 })
    .toMatchObject({ health: "degraded", cause: expect.stringContaining("Book 1 (tenant north) is stale") });
  expect((await app.list("coverage"))[0].holes).toHaveLength(1);
});
