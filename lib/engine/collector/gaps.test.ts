import { okAsync } from "neverthrow";
import { expect, onTestFinished, test } from "vitest";
import { Lifetime } from "@/cli/system/lifetime";
import { POLL_MS, stagedConsole } from "@/e2e/support/staged-console";
import { standIn } from "@/e2e/support/stand-in";
import { Jvm } from "@/lib/base/jolokia/jvm";
import { counter, gauge, samplesOf, seriesKey } from "@/lib/engine/readings/metric";
import { poll } from "./poll";
import { recordPoll } from "./store-poll";

const METRICS = { sold: counter("buns_sold_total", "Buns sold"), left: gauge("buns_left", "Buns left") };
const stage = stagedConsole();

/** Polls a JVM that reports the given sales of each kind of bun, and reads the history back as a chart does. */
async function watch() {
  const lifetime = new Lifetime();
  onTestFinished(() => lifetime.end());
  const jvm = { startTime: 1 };
  const url = await standIn(async (body) => {
    const answers = JSON.parse(body).map(() => ({ status: 200, value: jvm.startTime }));
    return { status: 200, body: Buffer.from(JSON.stringify(answers)) };
  }, lifetime);
  await stage.poll({ a: {} });
  const { id: nodeId } = await stage.services.db.node.findFirstOrThrow();
  const services = { ...stage.services, readings: { save: async () => {} } };
  let stored = {};
  return {
    jvm,
    async pollAfter(polls, sales) {
      stage.wait(polls * POLL_MS);
      const probe = {
        name: "buns",
        countsEvents: true,
        read: () => okAsync(sales),
        samples: (all) =>
          Object.entries(all).flatMap(([kind, sold]) => samplesOf(METRICS, { sold, left: 1 }, { kind })),
      };
      const timing = { now: stage.now, maxGapMs: 3 * POLL_MS };
      const answer = (await poll(new Jvm({ url }), [probe], stored, timing))._unsafeUnwrap();
      await recordPoll(services, { nodeId }, stage.now, [probe], answer);
      stored = answer.readings;
    },
    async charted(metric, kind) {
      stage.wait(POLL_MS);
      const query = new URLSearchParams({ series: seriesKey(metric, { kind }) });
      const { series } = await stage.call("GET", `/apps/bakery/history?${query}`);
      return series.flatMap(({ means }) => means).filter((mean) => mean !== null);
    },
  };
}

const total = (rates) => rates.reduce((sum, rate) => sum + (rate * POLL_MS) / 1000, 0);

test.each([2, 20])(
  "what is counted over %i poll intervals is charted in full, and no gauge is made up",
  async (polls) => {
    const { pollAfter, charted } = await watch();
    await pollAfter(1, { plain: 100 });
    await pollAfter(polls, { plain: 400, iced: 50 });
    expect(total(await charted(METRICS.sold, "plain"))).toBeCloseTo(300);
    expect(total(await charted(METRICS.sold, "iced"))).toBeCloseTo(50);
    expect(await charted(METRICS.left, "plain")).toHaveLength(2);
  },
);

test("a gap in which the JVM restarted stays a gap", async () => {
  const { jvm, pollAfter, charted } = await watch();
  await pollAfter(1, { plain: 100 });
  jvm.startTime = 2;
  await pollAfter(20, { plain: 400 });
  expect(await charted(METRICS.sold, "plain")).toEqual([]);
});
