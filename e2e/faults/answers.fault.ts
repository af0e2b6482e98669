import { once } from "node:events";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { polls } from "../support/lab";
import { deckForTests, expect, proxyTo, test } from "./rig";

// A console that tried to take any of these whole would die of this cap.
const deck = deckForTests({ NODE_OPTIONS: "--max-old-space-size=256" });

const saying =
  (body, status = 200, headers = {}) =>
  ({ response }) =>
    response.writeHead(status, headers).end(body);
const deflated = (text) => JSON.stringify({ deflated: deflateSync(text).toString("base64url") });

async function endless({ response }) {
  const chunk = Buffer.alloc(2 ** 20, " ");
  const closed = once(response, "close");
  while (!response.destroyed) if (!response.write(chunk)) await Promise.race([once(response, "drain"), closed]);
}

const WHOLE_ANSWERS = {
  "answered with a web page": saying("<!doctype html><title>Sign in to the proxy</title>"),
  "answered HTTP 502": saying("<h1>Bad gateway</h1>", 502),
  "a redirect, which is never followed": saying("", 307, { location: "/elsewhere" }),
  "JSON that is cut off": async ({ pass, response }) => response.end((await pass()).slice(0, 900)),
  "broke before the answer was complete": ({ response }) => response.write("[{", () => response.destroy()),
  "larger than 16 MB": endless,
  "nested more than 64 deep": saying("[".repeat(5_000_000) + "]".repeat(5_000_000)),
  "more than 1,000,000 values": saying(`[${"{},".repeat(5_000_000)}{}]`),
  "JSON that is not Jolokia's": saying('{"hello":"world"}'),
};

function withEntities(count) {
  return (snapshot) => {
    const [[, , ...rest]] = snapshot.caches.rows;
    const cells = JSON.stringify(rest).slice(1);
    const rows = Array.from({ length: count }, (_, index) => `["E${index}","a.E${index}",${cells}`);
    snapshot.caches.rows = "ROWS";
    return deflated(JSON.stringify(snapshot).replace('"ROWS"', () => `[${rows}]`));
  };
}

function withHits(text) {
  return (snapshot) => {
    snapshot.caches.rows[0][snapshot.caches.columns.indexOf("hits")] = "HITS";
    return JSON.stringify(snapshot).replace('"HITS"', text);
  };
}

const SNAPSHOTS = [
  ["a missing field", "unexpected shape at caches", (snapshot) => void delete snapshot.caches],
  ["a mistyped field", "caches.0.hits", withHits('"many"')],
  ["NaN", "NaN or Infinity for a number", withHits("NaN")],
  ["a number past all bounds", "caches.0.hits", withHits("1e999")],
  ["a cut-off snapshot", "JSON that is cut off", (snapshot) => JSON.stringify(snapshot).slice(0, 200)],
  ["15,000 entities", "more than 50,000 series", withEntities(15_000)],
  ["30,000 entities", "more than 20,000 rows", withEntities(30_000)],
  ["a million entities", "more than 16 MB", withEntities(1_000_000)],
];

async function watched(lab, lifetime) {
  const proxy = await proxyTo(lab, lifetime);
  const id = await deck.watch("lab", proxy.jolokia);
  lifetime.defer(() => deck.api.call("DELETE", `/nodes/${id}`, {}));
  await expect.poll(async () => (await deck.nodeOf("lab")).status).toBe("up");
  return proxy;
}

const unreadable = async () =>
  (await deck.findings("lab"))
    .filter(({ kind }) => kind === "node.unreadable")
    .map(({ evidence }) => evidence)
    .join("\n");
const unitsShown = async () => [...new Set((await deck.api.get("/apps/lab/caches")).items.map(({ unit }) => unit))];

/** Edits only the unit `lab`, and each snapshot once, since some are costly to make. */
function editLab(proxy, edit) {
  let made;
  proxy.editSnapshots((snapshot) => {
    if (snapshot.unit === "lab") made ??= edit(snapshot) ?? JSON.stringify(snapshot);
    return snapshot.unit === "lab" ? made : undefined;
  });
}

test("each answer that is not Jolokia's gets its own cause, and the node comes back", async ({ lab, lifetime }) => {
  const proxy = await watched(lab, lifetime);
  for (const [cause, answer] of Object.entries(WHOLE_ANSWERS)) {
    proxy.answer = answer;
    await expect.poll(async () => (await deck.nodeOf("lab")).problem, { intervals: [100] }).toContain(cause);
  }
  proxy.restore();
  await expect.poll(async () => (await deck.nodeOf("lab")).status).toBe("up");
});

test("a bad snapshot is named, and costs the node nothing else", async ({ lab, lifetime }) => {
  const proxy = await watched(lab, lifetime);
  for (const [fault, cause, edit] of SNAPSHOTS) {
    await test.step(fault, async () => {
      editLab(proxy, edit);
      await expect.poll(unreadable, { intervals: [100] }).toContain(cause);
      expect((await deck.nodeOf("lab")).status).toBe("up");
      expect(await unitsShown()).toContain("archive");
      expect((await deck.api.get("/apps/lab/runtime")).items).toMatchObject([{ reading: "fresh" }]);
      proxy.restore();
      await expect.poll(unreadable, { intervals: [100] }).toBe("");
    });
  }
});

test("a counter below zero is left out of the metrics, and the others stay", async ({ lab, lifetime }) => {
  editLab(await watched(lab, lifetime), withHits("-1"));
  await polls(deck.api, { app: "lab" }, 2);
  const metrics = await (await fetch(`${deck.url}/metrics`, { headers: { cookie: deck.cookie } })).text();
  const countOf = (name) =>
    metrics.split("\n").filter((line) => line.startsWith(`beandeck_cache_${name}_total{`)).length;
  expect(countOf("hits")).toBe(countOf("misses") - 1);
});

test("a connector of a newer protocol is named as that", async ({ lab, lifetime }) => {
  const proxy = await watched(lab, lifetime);
  proxy.editSnapshots((snapshot) => void Object.assign(snapshot, { protocol: 2, caches: "otherwise" }));
  await expect.poll(unreadable).toContain("speaks protocol 2 and this console 1. Upgrade the console.");
});

test("no value in any place of an answer fails a poll or a page", async ({ lab, lifetime }) => {
  const proxy = await watched(lab, lifetime);
  const strange = [null, "", "\0\ud800", "__proto__", -1, 0.5, 1e300, -1e300, true, [], {}, [[]]];
  const choices = fc.sample(fc.noBias(fc.nat()), { seed: 10, numRuns: 10_007 });
  let turn = 0;
  let oneIn;
  const spoil = (key, value) => {
    if (["Snapshot", "Brief"].includes(key) && typeof value === "string")
      return JSON.stringify(JSON.parse(value, spoil));
    const choice = choices[turn++ % choices.length];
    const spared = ["", "status", "timestamp", "protocol"].includes(key) || (value && typeof value === "object");
    // Mostly with a value of the same type, which gets past the schemas.
    const alike = strange.filter((each) => typeof each === typeof value);
    const from = choice % 7 === 0 ? strange : alike;
    return spared || choice % oneIn > 0 ? value : from[Math.floor(choice / 1000) % from.length];
  };
  proxy.answer = async ({ pass, response }) => response.end(JSON.stringify(JSON.parse(await pass(), spoil)));

  const pages = ["caches", "pools", "units", "findings", "runtime", "coverage", "settings", "query-caches"];
  const paths = [
    ...pages.map((page) => `/api/v1/apps/lab/${page}`),
    "/api/v1/apps",
    "/api/v1/alert-sources",
    "/metrics",
  ];
  const logged = deck.output().length;
  for (let round = 0; round < 15; round++) {
    oneIn = [5, 23, 101][round % 3];
    await polls(deck.api, { app: "lab" }, 1);
    for (const path of paths) {
      const response = await fetch(deck.url + path, { headers: { cookie: deck.cookie } });
      expect(response.status, `${path}: ${await response.text()}\n${deck.output().slice(logged)}`).toBe(200);
    }
  }
  expect((await deck.nodeOf("lab")).status).toBe("up");
  expect(deck.output().slice(logged)).not.toContain('"error"');
});
