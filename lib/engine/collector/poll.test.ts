import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { Lifetime } from "@/cli/system/lifetime";
import { standIn } from "@/e2e/support/stand-in";
import { Jvm } from "@/lib/base/jolokia/jvm";
import { POLLS_PER_SEARCH, PollCache, WARM_UP_POLLS } from "@/lib/base/jolokia/poll-cache";
import { UnitCaches } from "@/lib/protocols/connector/cache-rows";
import { readSnapshots } from "@/lib/protocols/connector/snapshot";
import { MAX_POLLS_PER_SNAPSHOT } from "@/lib/protocols/connector/unit-metadata";
import { poll } from "./poll";

// What a poll leaves unasked shows over more polls, and stranger answers, than a test can have of a real JVM.

const Unit = z.object({ caches: UnitCaches });
const BOOK = {
  entity: "Book",
  class: "Book",
  type: "FULL",
  expiryMs: null,
  versioned: true,
  referrers: [],
  entries: 0,
  misses: 0,
};
const UNIT = 'beandeck:type=Unit,unit="shop"';
const probeOf = (name, read) => ({ name, read, samples: () => [] });
const PROBES = [
  probeOf("caches", (jvm) =>
    readSnapshots(jvm, "Unit", Unit).map((units) =>
      units.map(({ caches }) => ({ ...caches.metadata[0], hits: caches.hits[0] })),
    ),
  ),
  probeOf("pools", (jvm) => jvm.beans("pool:*", z.object({ Size: z.number() })).map(({ length }) => length)),
];

async function watch() {
  const jvm = {
    unit: UNIT,
    startTime: 1,
    epoch: "first",
    outline: 1,
    size: 100,
    hits: 0,
    pools: false,
    spoil: () => {},
  };
  let asked;
  function valueFor({ mbean, attribute }) {
    if (attribute === "StartTime") return jvm.startTime;
    asked.push(attribute[0]);
    if (mbean === "pool:*") return jvm.pools ? { "pool:name=main": { Size: 1 } } : undefined;
    if (mbean.startsWith("pool:")) return jvm.pools ? { Size: 1 } : undefined;
    const header = { protocol: 1, epoch: jvm.epoch, outline: jvm.outline };
    const row = { ...BOOK, hits: jvm.hits, size: jvm.size };
    const texts = {
      Snapshot: { ...header, caches: { columns: Object.keys(row), rows: [Object.values(row)] } },
      Brief: { ...header, counts: { entries: [0], hits: [jvm.hits], misses: [0], lockFailures: [0] } },
    };
    jvm.spoil(texts);
    const text = texts[attribute[0]];
    const attributes = text && { [attribute[0]]: JSON.stringify(text) };
    jvm.lastAskedFor = mbean;
    if (mbean.endsWith("*")) return attributes && { [jvm.unit]: attributes };
    return mbean === jvm.unit ? attributes : undefined;
  }
  const lifetime = new Lifetime();
  onTestFinished(() => lifetime.end());
  const url = await standIn(async (body) => {
    const answers = JSON.parse(body).map(valueFor);
    return { status: 200, body: JSON.stringify(answers.map((value) => ({ status: value ? 200 : 404, value }))) };
  }, lifetime);

  const memory = new PollCache();
  let stored = {};
  async function next(afterChange = false) {
    asked = [];
    const timing = { now: Date.now(), maxGapMs: Infinity, afterChange };
    stored = (await poll(new Jvm({ url }), PROBES, stored, timing, memory))._unsafeUnwrap().readings;
    const read = asked.filter((attribute) => attribute !== "Size").join();
    const { caches, pools } = stored;
    const cache = caches.problem ? undefined : caches.last.value[0];
    return { read, ...cache, pools: pools.last.value, askedForPools: asked.includes("Size") };
  }
  async function several(polls) {
    const all = [];
    while (all.length < polls) all.push(await next());
    return all;
  }
  await next();
  return { jvm, next, several };
}

test("after one snapshot a poll reads only counters, until the metadata or the epoch changes", async () => {
  const { jvm, next } = await watch();
  jvm.hits = 5;
  expect(await next()).toMatchObject({ read: "Brief", entity: "Book", size: 100, hits: 5 });
  Object.assign(jvm, { outline: 2, size: 200 });
  expect(await next()).toMatchObject({ read: "Brief,Snapshot", size: 200 });
  expect(await next()).toMatchObject({ read: "Brief", size: 200 });
  Object.assign(jvm, { epoch: "second", size: 300 });
  expect(await next()).toMatchObject({ read: "Brief,Snapshot", size: 300 });
});

test("the snapshot is read after an action, and now and then", async () => {
  const { next, several } = await watch();
  expect(await next(true)).toMatchObject({ read: "Snapshot" });
  const reads = (await several(MAX_POLLS_PER_SNAPSHOT + 1)).map(({ read }) => read);
  expect(reads.indexOf("Snapshot")).toBe(MAX_POLLS_PER_SNAPSHOT);
});

test.each([
  ["is missing", (texts) => delete texts.Brief],
  ["has a count too few", ({ Brief }) => Brief.counts.misses.pop()],
  ["has no counts", ({ Brief }) => delete Brief.counts],
  ["is of another protocol", ({ Brief }) => Object.assign(Brief, { protocol: 2 })],
])("a counters answer that %s falls back to the snapshot", async (_, spoil) => {
  const { jvm, next } = await watch();
  Object.assign(jvm, { spoil, hits: 7 });
  expect(await next()).toMatchObject({ read: "Brief,Snapshot", hits: 7 });
});

test("a connector without numbered metadata is never asked for counters, and faulty metadata is not kept", async () => {
  const { jvm, next } = await watch();
  jvm.spoil = ({ Snapshot }) => delete Snapshot.outline;
  await next(true);
  expect(await next()).toMatchObject({ read: "Snapshot", size: 100 });
  Object.assign(jvm, { spoil: () => {}, size: "damaged" });
  expect(await next()).not.toHaveProperty("size");
  jvm.size = 100;
  expect(await next()).toMatchObject({ read: "Snapshot", size: 100 });
});

test("what a JVM has long lacked is looked for seldom, and found all the same", async () => {
  const { jvm, several } = await watch();
  const timesAsked = async (polls) => (await several(polls)).filter(({ askedForPools }) => askedForPools).length;
  expect(await timesAsked(WARM_UP_POLLS - 1)).toBe(WARM_UP_POLLS - 1);
  expect(await timesAsked(3 * POLLS_PER_SEARCH)).toBe(3);
  jvm.pools = true;
  expect((await several(POLLS_PER_SEARCH)).at(-1).pools).toBe(1);
  expect(await timesAsked(POLLS_PER_SEARCH)).toBe(POLLS_PER_SEARCH);
});

test("a restart has everything looked for again", async () => {
  const { jvm, several } = await watch();
  await several(WARM_UP_POLLS);
  Object.assign(jvm, { startTime: 2, pools: true });
  expect((await several(2)).map(({ pools }) => pools)).toEqual([0, 1]);
});

test("an MBean that has long been the only match is read by its name, and looked for at once when it goes", async () => {
  const { jvm, next, several } = await watch();
  await several(WARM_UP_POLLS);
  expect(jvm.lastAskedFor).toBe(UNIT);
  Object.assign(jvm, { unit: 'beandeck:type=Unit,unit="renamed"', size: 5 });
  expect(await next()).toMatchObject({ size: 5 });
});
