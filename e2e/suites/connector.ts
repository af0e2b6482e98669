import { expect, test } from "../support/fixtures";
import { type HostOptions, hostForTests, SECRET } from "../support/hosts";
import { applied, awaitUnits, cacheOf, everythingSaid } from "../support/lab";

const UUID = "00000000-0000-4000-8000-000000000003";

/** An entity, its id as the console and as the lab write it, and a change to its row with the field that shows it. */
const ROWS = [
  ["Account", "9007199254740993", "9007199254740993", "account", "owner", "id = 9007199254740993"],
  ["Country", "T&T", "T&T", "country", "name", "id = 'T&T'"],
  ["Country", "日本", "日本", "country", "name", "id = '日本'"],
  ["Device", UUID, UUID, "device", "label", `id = '${UUID}'`],
  ["Seat", "hall=B&number=2", ["B", 2], "seat", "holder", "hall = 'B' and number = 2"],
  ["Parcel", "carrier=DHL&number=4", ["DHL", 4], "parcel", "destination", "number = 4"],
  ["Truck", "5", 5, "vehicle", "plate", "id = 5"],
  ["Profile", "2", 2, "profile_detail", "biography", "id = 2"],
  ["OtherNote", "1", 1, "other_note", "text", "id = 1"],
] as const;

/** What holds on every host that has the connector. Answers the host, for tests of its own. */
export function connectorSuite(options: Omit<HostOptions, "connector">) {
  const lab = hostForTests({ ...options, connector: true });
  test.beforeEach(({ api }) => awaitUnits(api, lab));

  test("an id of every kind is listed, found stale with its column, and refreshed", async ({ api }) => {
    for (const [entity, id, labId, table, column, where] of ROWS) {
      const name = { entity, unit: "lab" };
      const old = (await lab.find(entity, labId))[column];
      const listed = await api.get(
        `/apps/${lab.app}/caches/${entity}/entries?${new URLSearchParams({ unit: "lab", q: id })}`,
      );
      expect(listed.items[0].entries, entity).toContainEqual(expect.objectContaining({ id, entity, valid: true }));

      await lab.sql(`update ${table} set ${column} = 'Changed' where ${where}`);
      const { differences } = await applied(api, lab, { kind: "cache.verify", ...name });
      expect(differences).toEqual([
        { id, deleted: false, columns: [expect.stringMatching(new RegExp(`${column}$`, "i"))] },
      ]);
      expect((await lab.find(entity, labId))[column]).toBe(old);

      await applied(api, lab, { kind: "cache.refresh", ...name, id });
      expect((await lab.find(entity, labId))[column]).toBe("Changed");
    }
  });

  test("a check finds a deleted row, counts as no lookup, and repairs on request", async ({ api }) => {
    await lab.loadAll("Note");
    await lab.sql("delete from note where id = 5");
    const { stale, differences } = await applied(api, lab, { kind: "cache.verify", entity: "Note" });
    expect({ stale, differences }).toEqual({ stale: ["5"], differences: [{ id: "5", deleted: true, columns: [] }] });
    expect(await cacheOf(api, lab, "Note")).toMatchObject({ hits: 0, misses: 0, entries: 5, stale: 1 });
    expect(await lab.find("Note", 5)).not.toBeNull();

    await applied(api, lab, { kind: "cache.verify", entity: "Note", repair: true });
    expect(await lab.find("Note", 5)).toBeNull();
  });

  test("two units keep their own Account, and each is listed once", async ({ api }) => {
    const ambiguous = await api.act({ kind: "cache.configure", entity: "Account", size: 77 }, lab.app);
    expect(ambiguous).toMatchObject({ status: 422, body: { detail: expect.stringContaining('Name one with "unit"') } });
    await applied(api, lab, { kind: "cache.configure", entity: "Account", unit: "archive", type: "CACHE", size: 7 });
    await lab.loadAll("Account", "archive");
    await expect.poll(() => cacheOf(api, lab, "Account", "archive")).toMatchObject({ type: "CACHE", entries: 7 });
    expect((await cacheOf(api, lab, "Account")).type).not.toBe("CACHE");
  });

  test("a query's results are counted, and clearing them makes it read again", async ({ api }) => {
    await applied(api, lab, { kind: "query-cache.clear", query: "Country.all" });
    const known = (await lab.namedQuery()).length;
    await lab.sql("insert into country values ('ZZ', 'Newland')");
    expect(await lab.namedQuery()).toHaveLength(known);
    await expect
      .poll(async () => (await api.get(`/apps/${lab.app}/query-caches`)).items)
      .toMatchObject([{ query: "Country.all", hits: 1, misses: 1 }]);

    await applied(api, lab, { kind: "query-cache.clear", query: "Country.all" });
    expect(await lab.namedQuery()).toHaveLength(known + 1);
  });

  test("queries, lock failures and cache locks are reported, with no value and no secret", async ({ api }) => {
    await lab.deposit(7, 424242);
    await lab.failOptimisticLock();
    await expect.poll(async () => (await cacheOf(api, lab, "Account")).lockFailures).toBe(1);
    const { items: queries } = await api.get(`/apps/${lab.app}/units/lab/queries`);
    expect(queries).toContainEqual(expect.objectContaining({ sql: expect.stringMatching(/^UPDATE ACCOUNT .*\?/i) }));
    expect(JSON.stringify(queries.map(({ sql }) => sql))).not.toMatch(/42\d{4}/);

    await lab.holdLock("Account", 9);
    await expect
      .poll(async () => (await api.get(`/apps/${lab.app}/units/lab/locks`)).items)
      .toMatchObject([{ entity: "Account", id: "9", holder: "lab-lock-holder", waiters: ["lab-lock-waiter"] }]);
    await lab.releaseLock();
    expect(await everythingSaid(api, lab)).not.toContain(SECRET);
  });

  test("one category's log level changes live", async ({ api }) => {
    const { id } = await applied(api, lab, { kind: "unit.configure", unit: "lab", category: "sql", logLevel: "FINE" });
    lab.clearLog();
    await lab.loadAll("Seat");
    await expect.poll(lab.log).toMatch(/SELECT .* FROM SEAT/i);

    await applied(api, lab, { kind: "action.revert", id });
    await lab.loadAll("Parcel");
    expect(lab.log()).not.toMatch(/FROM PARCEL/i);
  });

  return lab;
}
