import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { expect, proxyTo, startDeck, test } from "./rig";

// This file comes first because it takes longest, and the others run beside it.

const ENTITIES = ["Country", "Profile"];

/** After so many changes have reached a proxy: before the JVM has the last, before the console has its answer, or later. */
const MOMENTS = fc.sample(
  fc.record({
    changes: fc.integer({ min: 1, max: 3 }),
    at: fc.constantFrom("request", "answer", "later", "later"),
    laterMs: fc.noBias(fc.nat(120)),
  }),
  { seed: 10, numRuns: 100 },
);

test("after kill -9 at 100 moments, every change has its entry and its true outcome, and none ran twice", async ({
  lab,
  lifetime,
}) => {
  test.setTimeout(900_000);
  const postgres = await startThrowawayPostgres(lifetime);
  const deck = await startDeck(lifetime, { DATABASE_URL: await postgres.database("crashes") });
  /** What the JVM said to each request for a size. No size is asked for twice. */
  const reached = new Map<number, boolean[]>();
  const pollsAnswered = new Map<number, number>();
  let lastSize = 1_000;
  let passing = async (_stage: string) => {};

  for (const entity of ENTITIES) {
    const proxy = await proxyTo(lab, lifetime);
    const nodeId = await deck.watch(entity, proxy.jolokia);
    proxy.answer = async ({ body, pass, response }) => {
      const size = body.includes('"operation":"configure"') && Number(/size=(\d+)/.exec(body)[1]);
      if (size) await passing("request");
      const answer = await pass();
      if (size) reached.set(size, [...(reached.get(size) ?? []), JSON.parse(answer)[0].value.applied]);
      if (size) await passing("answer");
      if (body.includes("HeapMemoryUsage")) pollsAnswered.set(nodeId, (pollsAnswered.get(nodeId) ?? 0) + 1);
      response.end(answer);
    };
  }

  async function stream(entity) {
    for (;;) {
      const change = { kind: "cache.configure", entity, size: ++lastSize, keep: false };
      const answer = await deck.api.act(change, entity).catch(() => undefined);
      if (!answer) return;
      expect(answer.status, JSON.stringify(answer.body)).toBe(200);
    }
  }

  const lostSoFar = new Map<number, number>();
  async function mostPollsLost() {
    const stored = await deck.sql('SELECT "nodeId", count(*)::int FROM "Sample" WHERE seconds = 0 GROUP BY 1');
    const lost = stored.map(({ nodeId, count }) => {
      const [before, now] = [lostSoFar.get(nodeId), (pollsAnswered.get(nodeId) ?? 0) - count];
      lostSoFar.set(nodeId, now);
      return now - (before ?? now);
    });
    return Math.max(0, ...lost);
  }

  for (const { changes, at, laterMs } of MOMENTS) {
    let seen = 0;
    passing = async (stage) => {
      if (stage !== (at === "request" ? "request" : "answer") || ++seen !== changes) return;
      if (at === "later") sleep(laterMs).then(() => deck.stop("SIGKILL"));
      else await deck.stop("SIGKILL");
    };
    await Promise.all(ENTITIES.map(stream));
    await deck.stop("SIGKILL");
    await Promise.all([expect.poll(() => lab.askJolokia({ type: "version" })).toBeTruthy(), sleep(100)]);
    expect(await mostPollsLost()).toBeLessThanOrEqual(1);
    await deck.start("serve");
  }

  await expect.poll(() => deck.sql('SELECT ticket FROM "OpenStep"')).toEqual([]);
  const entries = await (
    await fetch(`${deck.url}/api/v1/audit/export?format=json&kind=cache.configure`, {
      headers: { cookie: deck.cookie },
    })
  ).json();
  const outcomes = new Map(entries.map(({ input, results: [result] }) => [input.size, result]));
  expect(outcomes.size).toBe(entries.length);
  expect([...reached].filter(([size, answers]) => answers.length > 1 || !outcomes.has(size))).toEqual([]);
  for (const [size, { outcome }] of outcomes) {
    expect(outcome, `size ${size}`).toBe(reached.get(size)?.[0] ? "applied" : "refused");
  }
  const settled = [...outcomes.values()].filter(({ settledAt }) => settledAt);
  expect(settled.length).toBeGreaterThan(MOMENTS.length / 3);
  expect(await deck.run("audit", "verify")).toContain("The audit log is intact");
  console.log(`${entries.length} actions, of which ${settled.length} were settled after a restart`);
});
