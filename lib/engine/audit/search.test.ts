import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { stagedConsole } from "@/e2e/support/staged-console";
import { csvRows } from "@/lib/base/values/csv";
import { recordIntent, recordResult } from "./write";

const stage = stagedConsole();

/** `results` gives each node's outcomes in the order in which they were learnt. */
async function record(
  title,
  results,
  { app = "shop", kind = "cache.configure", actor = "a@example.test", ...rest } = {},
) {
  const { db } = stage.services;
  const entry = { actionId: randomUUID(), app, kind };
  await recordIntent(db, entry, { actor, title, reason: rest.reason, input: {}, nodes: Object.keys(results) });
  for (const [node, outcomes] of Object.entries(results)) {
    for (const [index, outcome] of outcomes.entries()) {
      await recordResult(db, entry, index === 0 ? "outcome" : "settlement", { node, outcome, ...rest.result });
    }
  }
  return entry;
}

const titles = async (query) => (await stage.call("GET", `/audit?${query}`)).items.map(({ title }) => title);

test("filters combine, and text is matched word by word and literally", async () => {
  await record("Größe 100%", { "shop-1": ["applied"] }, { reason: "Black Friday", result: { reason: "a\0b" } });
  await record("Size 1000", { "shop-2": ["applied"] }, { actor: "b@example.test" });
  stage.wait(Date.parse("2020-06-01T12:00Z") - stage.now);
  await record("Revoke\0", { auth: ["applied"] }, { app: "auth", kind: "token.revoke" });

  expect(await titles("app=shop&actor=b@example.test")).toEqual(["Size 1000"]);
  expect(await titles("kind=token.revoke&outcome=applied")).toEqual(["Revoke\0"]);
  for (const q of ["friday GRÖ", "100%25", "shop-1"]) expect(await titles(`q=${q}`)).toEqual(["Größe 100%"]);
  expect(await titles("q=_")).toEqual([]);
  expect(await titles("from=2020-06-01T14:00:00%2B02:00&before=2021-01-01T00:00:00Z")).toEqual(["Revoke\0"]);
  expect(await titles("before=2020-06-01T12:00:00Z")).toEqual([]);
  expect((await stage.call("GET", "/audit?from=yesterday")).detail).toContain("from: must be a time");
  expect(await stage.call("GET", "/audit/facets")).toMatchObject({
    apps: ["auth", "shop"],
    kinds: ["cache.configure", "token.revoke"],
    actors: ["a@example.test", "b@example.test"],
  });
});

test("the outcome filter goes by the latest word on each node", async () => {
  await record("mixed", { a: ["applied"], b: ["refused"] });
  await record("settled", { a: ["unknown", "applied"] });
  await record("lost", { a: ["unknown"], b: ["applied"] });
  const step = await record("under way", { a: [] });
  await stage.services.db.openStep.create({ data: { ticket: randomUUID(), nodeId: 1, settleAt: new Date(), step } });
  expect(await titles("outcome=applied")).toEqual(["lost", "settled", "mixed"]);
  expect(await titles("outcome=refused")).toEqual(["mixed"]);
  expect(await titles("outcome=unknown")).toEqual(["under way", "lost"]);
});

test("an export holds every entry that matches, once, however many batches that takes", async () => {
  await stage.services.db.$executeRaw`
    INSERT INTO "AuditRow" ("actionId", phase, app, kind, data)
    SELECT gen_random_uuid(), 'intent', CASE WHEN n % 3 = 0 THEN 'auth' ELSE 'shop' END, 'k',
      json_build_object('actor', 'a', 'title', n::text, 'input', '{}'::json, 'nodes', ARRAY['a', 'b'])
    FROM generate_series(1, 1500) n`;
  const exported = (query) => stage.request("GET", `/audit/export?${query}`);
  const entries = await (await exported("app=shop&format=json")).json();
  expect([entries.length, new Set(entries.map(({ title }) => title)).size]).toEqual([1000, 1000]);
  expect((await (await exported("app=shop")).text()).trim().split("\r\n")).toHaveLength(2001);
  expect(await (await exported("app=none&format=json")).json()).toEqual([]);
});

test("no cell of a CSV file can run as a formula", async () => {
  await record("=1+1", { "@node": ["refused"] }, { reason: 'a,"b"\nc', result: { reason: " -2", after: { size: 5 } } });
  expect(await (await stage.request("GET", "/audit/export")).text()).toContain(
    `"'=1+1","a,""b""\nc","'@node","refused","' -2",,"{""size"":5}"\r\n`,
  );
  expect(csvRows([["+1", "\tx", "＝1", -1, true, null, "é"]])).toBe(`"'+1","'\tx","'＝1",-1,true,,"é"\r\n`);
});
