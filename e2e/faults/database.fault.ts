import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, proxyTo, sizeInJvm, startDeck, test } from "./rig";

const resize = (deck, size) => deck.api.act({ kind: "cache.configure", entity: "Country", size, keep: false }, "lab");
const health = async ({ url }) => (await fetch(`${url}/healthz`)).status;

function crashPostgres({ dataDir }, signal) {
  process.kill(Number.parseInt(readFileSync(join(dataDir, "postgres/cluster/postmaster.pid"), "utf8"), 10), signal);
}

async function expectRecovery(deck, page, lab, size) {
  await expect.poll(() => health(deck), { timeout: 40_000 }).toBe(200);
  await expect(page.getByText("Live", { exact: true })).toBeVisible();
  const recoveredAt = Date.now();
  await expect.poll(async () => Date.parse((await deck.nodeOf("lab")).answeredAt)).toBeGreaterThan(recoveredAt);
  expect((await resize(deck, size)).body.results).toMatchObject([{ outcome: "applied" }]);
  expect(await sizeInJvm(lab, "Country")).toBe(size);
}

test("while PostgreSQL is down or takes no writes, no action runs and the page says why", async ({
  lab,
  lifetime,
  page,
}) => {
  const deck = await startDeck(lifetime);
  await deck.watch("lab", lab.jolokia);
  await deck.open(page, "/apps/lab/caches");
  await expectRecovery(deck, page, lab, 200);

  const setReadOnly = async (value) => {
    await deck.sql(`ALTER SYSTEM SET default_transaction_read_only = ${value}`);
    await deck.sql("SELECT pg_reload_conf()");
  };
  const fillDisk = `
    CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
    CREATE TRIGGER no_room BEFORE INSERT ON "AuditRow" FOR EACH ROW EXECUTE FUNCTION no_room();
    CREATE TRIGGER no_room BEFORE INSERT ON "Replica" FOR EACH ROW EXECUTE FUNCTION no_room()`;
  const faults = [
    { words: "cannot reach its database", begin: () => crashPostgres(deck, "SIGINT") },
    { words: "database is read-only", begin: () => setReadOnly("on"), end: () => setReadOnly("off") },
    { words: "no room left", begin: () => deck.sql(fillDisk), end: () => deck.sql("DROP FUNCTION no_room CASCADE") },
  ];
  for (const [index, { words, begin, end }] of faults.entries()) {
    await begin();
    await expect.poll(() => health(deck), { intervals: [50] }).toBe(503);
    expect(await resize(deck, 999)).toMatchObject({ status: 503, body: { detail: expect.stringContaining(words) } });
    await expect(page.getByText(new RegExp(`${words}.*What you see was current`))).toHaveCount(1);
    await expect(page.getByRole("link", { name: "Country" })).toBeVisible();
    expect(await sizeInJvm(lab, "Country")).toBe(200 + index);
    await end?.();
    await expectRecovery(deck, page, lab, 201 + index);
  }
  const { items } = await deck.api.get("/audit?kind=cache.configure");
  expect(items.map(({ input }) => input.size)).toEqual([203, 202, 201, 200]);
});

test("an action during which PostgreSQL is killed says so, and has its outcome afterwards", async ({
  lab,
  lifetime,
}) => {
  const deck = await startDeck(lifetime);
  const proxy = await proxyTo(lab, lifetime);
  await deck.watch("lab", proxy.jolokia);
  proxy.answer = async ({ body, pass, response }) => {
    const answer = await pass();
    if (body.includes('"operation":"configure"')) {
      crashPostgres(deck, "SIGKILL");
      await expect.poll(() => health(deck), { intervals: [50] }).toBe(503);
    }
    response.end(answer);
  };

  const { status, body } = await resize(deck, 4321);
  expect([status, body.detail]).toEqual([503, expect.stringContaining("The action was sent")]);
  await expect
    .poll(async () => (await deck.api.get("/audit?kind=cache.configure")).items, { timeout: 70_000 })
    .toMatchObject([
      { id: /entry (.*)\./.exec(body.detail)[1], results: [{ outcome: "applied", after: { size: 4321 } }] },
    ]);
});
