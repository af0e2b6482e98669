import { withConnection } from "../../cli/database/connect";
import { confirmAction, expect, outcomes, row, test } from "../support/fixtures";
import { SECRET } from "../support/hosts";
import {
  catchUp,
  eventsDuring,
  expectAllHealthy,
  expectOneInvalidation,
  findingKinds,
  listenerOn,
} from "../support/market/evidence";
import { changeTag, expectFault, expectRecovered, WITHIN_30_SECONDS } from "../support/market/faults";
import { marketForTests } from "../support/market/market";

const market = marketForTests({
  hosts: ["eclipselink-4.0", "eclipselink-5.0"],
  method: "logical",
  serverSettings: ["max_prepared_transactions=2", "max_wal_size=32MB", "min_wal_size=32MB"],
});

const LEFT_IN_DATABASE = `
  select tgname::text as name from pg_trigger where tgname ~ 'beandeck'
  union all select proname from pg_proc where proname ~ 'beandeck'
  union all select pubname from pg_publication
  union all select 'slot' from pg_replication_slots`;

const leftInDatabase = async () => (await market.sql(LEFT_IN_DATABASE)).rows.map(({ name }) => name);
const slotPid = async () => (await market.sql("select active_pid from pg_replication_slots")).rows[0]?.active_pid;
const eventsOf = async (sql: string) => (await eventsDuring(market.nodes, () => market.sql(sql)))[0];

async function use(api, method: string) {
  const answer = await api.act({ kind: "notification.configure", method }, market.app);
  expect(Object.values(outcomes(answer)), JSON.stringify(answer.body)).toEqual(["applied", "applied"]);
}

/** The node that reads the log, and then the other. */
async function byRole() {
  const reads = async (node) => {
    const request = {
      type: "exec",
      mbean: "java.lang:type=Threading",
      operation: "dumpAllThreads(boolean,boolean,int)",
    };
    const threads = await node.askJolokia({ ...request, arguments: [false, false, 0] });
    return threads.some(({ threadName }) => threadName === "beandeck-postgres-wal-reader");
  };
  const reading = await Promise.all(market.nodes.map(reads));
  expect(reading.filter(Boolean)).toHaveLength(1);
  return reading[0] ? market.nodes : market.nodes.toReversed();
}

test.beforeEach(async ({ api, page }) => {
  test.setTimeout(150_000);
  await expectAllHealthy(api, market.app, 2);
  await market.warm();
  await page.goto(`/apps/${market.app}/notifications`);
});

test("two nodes share one temporary slot, and nothing else is in the database", async ({ api }) => {
  expect(await leftInDatabase()).toEqual(["slot"]);
  expect((await market.sql("select temporary from pg_replication_slots")).rows).toEqual([{ temporary: true }]);
  expect((await api.get(`/apps/${market.app}/notifications`)).items[0]).toMatchObject({
    source: "logical",
    database: "postgresql",
  });
});

test("when the reader is frozen or killed, the other node takes over and invalidates what it missed", async ({
  api,
}) => {
  for (const signal of ["SIGSTOP", "SIGKILL"] as const) {
    const [reader, other] = await byRole();
    const tag = async () => (await other.marketView("Tag", ["a"])).a;
    const first = await slotPid();
    process.kill(reader.pid(), signal);
    await market.sql(`update tag set name = '${signal}' where code = 'a'`);
    await expect.poll(tag, { timeout: 45_000 }).toEqual([signal]);
    await expect.poll(async () => (await slotPid()) ?? first, WITHIN_30_SECONDS).not.toBe(first);
    expect(await leftInDatabase()).toEqual(["slot"]);

    if (signal === "SIGSTOP") process.kill(reader.pid(), "SIGCONT");
    else await reader.restart();
    await expectRecovered(api, market);
    expect((await byRole())[0]).toBe(other);
  }
});

test("the slot is given up when a long transaction makes it retain log", async ({ api, page }) => {
  await withConnection(market.ownerUrl, async (long) => {
    await long.query("begin; create table held ()");
    const first = await slotPid();
    await market.sql(
      "select pg_logical_emit_message(false, 'other', repeat('x', 10000000)) from generate_series(1, 8)",
    );
    await expect.poll(slotPid, WITHIN_30_SECONDS).not.toBe(first);
    await expectFault(page, "tag", "broken", "until the transactions that were open have ended");
    const retained = "select coalesce(max(pg_current_wal_lsn() - restart_lsn), 0) as bytes from pg_replication_slots";
    expect(Number((await market.sql(retained)).rows[0].bytes)).toBeLessThan(32e6);
    await changeTag(market);
  });
  await expectRecovered(api, market);
});

test("a row larger than a node's heap, a table without a key and a two-phase commit do no harm", async () => {
  await market.asSuperuser("alter system set max_wal_size = '1GB'");
  await market.asSuperuser("select pg_reload_conf()");
  await market.sql("alter table store_door replica identity default");
  await Promise.all(market.nodes.map(catchUp));
  expect(await eventsOf("update store_door set side = 'west'")).toEqual(["UPDATE Store *"]);
  expectOneInvalidation(await eventsOf("insert into tag values ('huge', repeat('x', 250000000))"), "Tag");
  expect(await eventsOf("delete from tag where code = 'huge'")).toEqual(["DELETE Tag huge"]);
  expect(
    await eventsOf("begin; update tag set name = 'in two phases' where code = 'a'; prepare transaction 'x'"),
  ).toEqual([]);
  expect(await eventsOf("commit prepared 'x'")).toEqual(["UPDATE Tag a"]);
  await market.expectFresh();
});

test("a table whose old keys are not logged gets advice, and an unlogged one is broken", async ({ api, page }) => {
  await market.sql("alter table store_door replica identity default; alter table slot set unlogged");
  await expectFault(page, "slot", "broken", "public.slot is unlogged");
  const { items } = await api.get(`/apps/${market.app}/findings`);
  const { snippet } = items.find(({ kind }) => kind === "notification.imprecise");
  await market.sql(`update slot set name = 'unheard'; alter table slot set logged; ${snippet.text}`);
  await expectRecovered(api, market);
  await expect.poll(() => findingKinds(api, market.app)).not.toContain("notification.imprecise");
});

test("the reader passes on no column that a subscriber may not select", async () => {
  await market.sql(
    "create table vault (id int primary key, code text, label text); grant select (label) on vault to clerk",
  );
  const [{ oid }] = (await market.sql("select 'vault'::regclass::oid as oid")).rows;
  const url = Object.assign(new URL(market.ownerUrl), { username: "clerk", password: SECRET });
  await withConnection(url.href, async (clerk) => {
    const heard = [];
    clerk.on("notification", ({ payload }) => heard.push(payload));
    await clerk.query(`listen beandeck_wal; select pg_notify('beandeck_subscribe', E'#0\\t${oid} v code label\\tEND')`);
    let id = 0;
    const afterInsert = async () => {
      await market.sql(`insert into vault values (${++id}, 'classified', 'public')`);
      return heard.join();
    };
    await expect.poll(afterInsert).toContain("label=public");
    expect(heard.join()).not.toContain("classified");
  });
});

test("switching to triggers, back, and off leaves nothing in the database", async ({ api, page }) => {
  await page.getByRole("button", { name: "Change or turn off" }).click();
  await page.getByRole("radio", { name: /^triggers/ }).check();
  await expect(page.getByRole("dialog")).toContainText("commit one at a time");
  await expect(page.getByRole("region", { name: "Database check" })).toContainText("Prepared transactions are enabled");
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Apply", { confirmWith: market.app });
  await expectRecovered(api, market);
  expect(await leftInDatabase()).toContain("beandeck_update");
  expect(await leftInDatabase()).not.toContain("slot");
  expect(await findingKinds(api, market.app)).toContain("notification.prepared-transactions");

  await use(api, "logical");
  await expectRecovered(api, market);
  expect(await leftInDatabase()).toEqual(["slot"]);

  await use(api, "triggers");
  await expectRecovered(api, market);
  await withConnection(market.ownerUrl, async (migration) => {
    await migration.query("begin; lock table tag");
    await page.getByRole("button", { name: "Change or turn off" }).click();
    await page.getByRole("radio", { name: /^off/ }).check();
    await page.getByRole("button", { name: "Preview" }).click();
    await page.getByLabel(`Type ${market.app} to confirm`).fill(market.app);
    const posts = [];
    page.on("request", (request) => request.method() === "POST" && posts.push(request.url()));
    await page.getByRole("button", { name: "Apply" }).dblclick();
    await expect(page.getByRole("dialog")).toContainText(/A part of it failed.*may still be in the database/);
    expect(posts.filter((url) => url.endsWith("/actions"))).toHaveLength(1);
  });
  expect(await leftInDatabase()).toContain("beandeck_update");
  await use(api, "off");
  expect(await leftInDatabase()).toEqual([]);
  await use(api, "logical");
});

test("the comparison finds a change that nothing announced, whatever the heartbeat says", async ({ api, page }) => {
  await changeTag(market);
  await market.expectFresh();
  const ofTag = async () =>
    (await api.get(`/apps/${market.app}/freshness`)).items.find(({ entity }) => entity === "Tag");
  await expect.poll(async () => (await ofTag()).checked, WITHIN_30_SECONDS).toBeGreaterThan(0);
  expect(await ofTag()).toMatchObject({ stale: 0, freshShare: 1, timedFromCommit: true, p99Ms: expect.any(Number) });

  await market.warm();
  await market.nodes[0].marketSpoil("a");
  await expect(page.getByRole("region", { name: "Faults" })).toContainText(
    "Tag a is stale: it differs from its row in NAME",
    { timeout: 60_000 },
  );
  await expect(row(page, "Freshness", "Tag")).toContainText("Stale now: a");
  expect((await listenerOn(market.nodes[0])).state).toBe("listening");

  await api.act({ kind: "cache.invalidate", entity: "Tag", unit: "market", id: "a" }, market.app);
  await expectRecovered(api, market);
});
