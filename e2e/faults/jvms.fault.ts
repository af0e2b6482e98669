import { existsSync, readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startHost } from "../support/hosts";
import { polls } from "../support/lab";
import { deckForTests, expect, LAB, POLL_MS, proxyTo, test } from "./rig";

const deck = deckForTests();

const statusOf = async (app) => (await deck.nodeOf(app)).status;
const problemOf = async (app) => (await deck.nodeOf(app)).problem;

async function chart(app, series) {
  const history = await deck.api.get(`/apps/${app}/history?range=5m&series=${encodeURIComponent(series)}`);
  return history.series[0].peaks.map((value, step) => ({ at: history.from + step * history.stepMs, value }));
}

test("a JVM whose clock is hours off, which freezes and then restarts, leaves gaps and delays no other", async ({
  lab,
  lifetime,
}) => {
  const LD_PRELOAD = process.env.LIBFAKETIME ?? libfaketime();
  const faking = { FAKETIME: "+5h", FAKETIME_DONT_FAKE_MONOTONIC: "1", FAKETIME_FORCE_MONOTONIC_FIX: "0" };
  const odd = await startHost({ ...LAB, environment: { LD_PRELOAD, ...faking } }, lifetime);
  const oddApp = { app: "odd" };
  await deck.watch("odd", odd.jolokia);
  const proxy = await proxyTo(lab, lifetime);
  const steadyPolls = [];
  proxy.answer = async ({ body, pass, response }) => {
    if (body.includes("HeapMemoryUsage")) steadyPolls.push(Date.now());
    response.end(await pass());
  };
  await deck.watch("steady", proxy.jolokia);
  await expect
    .poll(() => deck.findings("odd"))
    .toContainEqual(
      expect.objectContaining({
        kind: "node.clock",
        title: expect.stringMatching(/^The clock of one is [45] ?h.* ahead$/),
      }),
    );
  expect((await deck.findings("steady")).map(({ kind }) => kind)).not.toContain("node.clock");
  const HITS = 300;
  for (let count = 0; count < HITS; count++) await odd.find("Profile", 1);
  await polls(deck.api, oddApp, 2);

  process.kill(odd.pid(), "SIGSTOP");
  const frozenAt = Date.now();
  await expect.poll(() => problemOf("odd")).toContain("may be frozen");
  await sleep(4 * POLL_MS);
  const thawedAt = Date.now();
  process.kill(odd.pid(), "SIGCONT");
  const meanwhile = steadyPolls.filter((at) => at > frozenAt && at < thawedAt);
  // Waiting for the frozen one would leave a quarter of them.
  expect(meanwhile.length).toBeGreaterThan((0.7 * (thawedAt - frozenAt)) / POLL_MS);
  await expect.poll(() => statusOf("odd")).toBe("up");
  await polls(deck.api, oddApp, 2);

  const restartedAt = Date.now();
  await odd.restart();
  await expect
    .poll(async () => (await deck.api.get("/apps/odd/caches")).items.find(({ entity }) => entity === "Profile")?.hits)
    .toBe(0);
  await polls(deck.api, oddApp, 3);

  const threads = await chart("odd", "jvm_threads");
  const during = threads.filter(({ at }) => at > frozenAt && at < thawedAt - 5_000);
  expect(new Set(during.map(({ value }) => value))).toEqual(new Set([null]));
  expect(threads.filter(({ value }) => value === 0)).toEqual([]);
  expect(Math.abs(threads.findLast(({ value }) => value).at - Date.now())).toBeLessThan(60_000);
  const hits = await chart("odd", 'cache_hits_total{entity="Profile",unit="lab"}');
  expect(hits.some(({ value }) => value > 0)).toBe(true);
  expect(hits.filter(({ at, value }) => at > frozenAt && value)).toEqual([]);
  expect(hits.filter(({ at, value }) => at > restartedAt && value === 0)).not.toEqual([]);
});

function libfaketime() {
  const found = readdirSync("/usr/lib")
    .map((folder) => `/usr/lib/${folder}/faketime/libfaketimeMT.so.1`)
    .find(existsSync);
  if (!found) throw new Error("libfaketime is not installed. On Debian: apt install libfaketime. Or set LIBFAKETIME.");
  return found;
}

test("a JVM that answers a byte at a time is given up on, and watched again once it is quick", async ({
  lab,
  lifetime,
}) => {
  const proxy = await proxyTo(lab, lifetime);
  proxy.answer = async ({ pass, response }) => {
    for (const char of await pass()) {
      if (response.destroyed) return;
      await sleep(50, response.write(char));
    }
  };
  await deck.watch("dripping", proxy.jolokia);
  await expect.poll(() => problemOf("dripping")).toContain("did not answer within 4 s");
  proxy.restore();
  await expect.poll(() => statusOf("dripping")).toBe("up");
});

test("a page that loses its stream says so once and resumes, and one that loses its sign-in asks for it", async ({
  lab,
  page,
}) => {
  await deck.watch("lab", lab.jolokia);
  await deck.open(page, "/apps/lab/caches");
  await expect(page.getByRole("link", { name: "Country" })).toBeVisible();
  const notices = page.getByRole("alert").filter({ hasText: /\w/ });

  await deck.stop();
  await expect(page.getByText(/connection to the console is lost.*What you see was current.*ago/)).toBeVisible();
  for (let retry = 0; retry < 2; retry++) await page.waitForRequest("**/api/v1/stream");
  await expect(notices).toHaveCount(1);
  await expect(page.getByRole("link", { name: "Country" })).toBeVisible();
  // The application never needed the console.
  expect(await lab.find("Profile", 1)).toMatchObject({ id: 1 });

  await deck.start("serve");
  await expect(page.getByText("Live", { exact: true })).toBeVisible();
  await expect(notices).toHaveCount(0);

  await deck.sql('DELETE FROM "Session"');
  await expect(page.getByText("Your session has ended")).toBeVisible();
  await page.getByLabel("E-mail").fill(deck.admin.email);
  await page.getByLabel("Password").fill(deck.admin.password);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByRole("link", { name: "Country" })).toBeVisible();
});
