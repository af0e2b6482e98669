import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { Failure } from "../cli/system/failure";
import type { Benchmark } from "./benchmark";
import { consolePoller } from "./support/console-poller";
import { startCountingProxy } from "./support/counting-proxy";
import { prepareExporter, scrape } from "./support/jmx-exporter";
import { type Agent, askAgent } from "./support/jolokia";
import { median, rotated, rounded, total } from "./support/statistics";
import { startWideJvm } from "./support/wide-jvm";

const ENTITIES = 200;
const GREATEST_SHARE = 1 / 5;
/** Jolokia compresses nothing, and its headers and the JVM's own figures alone are over a fifth of a gzipped scrape. */
const GREATEST_SHARE_OF_GZIPPED_BYTES = 1;
const POLLS_IN_BLOCK = 60;
const WARM_UP_BLOCKS = 5;
const BLOCKS = 5;
/** Each occasional probe has a whole number of turns in these, but for one tiny read an hour. */
const MEASURED_POLLS = BLOCKS * POLLS_IN_BLOCK;
/** Polls follow each other closely here. At this rate, enough caches miss in between to have their curves read. */
const REQUESTS_PER_SECOND = 5_000;
const PAUSE_MS = 10;

/** What one poll costs a JVM, against a scrape of the same values by Prometheus's JMX exporter in that same JVM. */
export const poll: Benchmark = async ({ lifetime, scratch }) => {
  const exporter = await prepareExporter(ENTITIES, scratch);
  const options = { entities: ENTITIES, requestsPerSecond: REQUESTS_PER_SECOND, flags: [exporter.flag] };
  const { jolokia, stop } = await startWideJvm(options, lifetime);
  const toAgent = await startCountingProxy(jolokia.url, lifetime);
  const toExporter = await startCountingProxy(exporter.url, lifetime);
  const pollOnce = consolePoller({ ...jolokia, url: toAgent.url });
  const curves: number[] = [];

  async function pollAndCount(): Promise<number> {
    const polled = await pollOnce();
    curves.push(polled.curves);
    return polled.series;
  }
  const ours = contender("Beandeck", pollAndCount);
  const plain = contender("jmx_exporter", () => scrape(toExporter.url, "identity"));
  const gzipped = contender("jmx_exporter, gzip", () => scrape(toExporter.url, "gzip"));
  const contenders = [ours, plain, gzipped];

  for (let block = 0; block < WARM_UP_BLOCKS + BLOCKS; block++) {
    for (const { name, read, blocks } of rotated(contenders, block)) {
      const [cpuBefore, bytesBefore] = [await threadCpuNanos(jolokia), toAgent.bytes() + toExporter.bytes()];
      let series = 0;
      for (let count = 0; count < POLLS_IN_BLOCK; count++) series = await sleep(PAUSE_MS).then(read);
      if (series < 4 * ENTITIES) throw new Failure(`${name} read only ${series} series.`);
      const cpuAfter = await threadCpuNanos(jolokia);
      const cpuNanos = total([...cpuAfter].map(([thread, nanos]) => nanos - (cpuBefore.get(thread) ?? 0)));
      blocks.push({ cpuNanos, bytes: toAgent.bytes() + toExporter.bytes() - bytesBefore });
    }
  }
  await stop();

  const own = costOf(ours);
  const rows = contenders.map((each) => {
    const { cpuMs, bytes } = costOf(each);
    const shares = { ourShareOfCpu: rounded(own.cpuMs / cpuMs, 3), ourShareOfBytes: rounded(own.bytes / bytes, 3) };
    return { reader: each.name, cpuMs: rounded(cpuMs, 2), bytes: rounded(bytes), ...shares };
  });
  const limits = [
    { of: plain, cost: "cpuMs", greatest: GREATEST_SHARE },
    { of: plain, cost: "bytes", greatest: GREATEST_SHARE },
    { of: gzipped, cost: "cpuMs", greatest: GREATEST_SHARE },
    { of: gzipped, cost: "bytes", greatest: GREATEST_SHARE_OF_GZIPPED_BYTES },
  ] as const;
  const broken = limits.flatMap(({ of, cost, greatest }) => {
    const share = rounded(own[cost] / costOf(of)[cost], 3);
    const what = cost === "cpuMs" ? "CPU" : cost;
    return share > greatest ? [`A poll takes ${share} times the ${what} of ${of.name}, not at most ${greatest}.`] : [];
  });
  return { rows, conditions: { entities: String(ENTITIES), curvesInEachSizing: String(median(curves)) }, broken };
};

interface Contender {
  name: string;
  /** Answers the number of series. */
  read(): Promise<number>;
  blocks: { cpuNanos: number; bytes: number }[];
}

function contender(name: string, read: Contender["read"]): Contender {
  return { name, read, blocks: [] };
}

function costOf({ blocks }: Contender): { cpuMs: number; bytes: number } {
  const measured = blocks.slice(WARM_UP_BLOCKS);
  return {
    cpuMs: total(measured.map(({ cpuNanos }) => cpuNanos)) / MEASURED_POLLS / 1e6,
    bytes: total(measured.map(({ bytes }) => bytes)) / MEASURED_POLLS,
  };
}

/** By thread, without the one that plays the application. */
async function threadCpuNanos(agent: Agent): Promise<Map<number, number>> {
  const mbean = "java.lang:type=Threading";
  const all = await askAgent(agent, { type: "read", mbean, attribute: "AllThreadIds" }, z.array(z.number()));
  // The main thread is the first.
  const ids = all.filter((id) => id !== Math.min(...all));
  const question = { type: "exec", mbean, operation: "getThreadCpuTime([J)", arguments: [ids] };
  const nanos = await askAgent(agent, question, z.array(z.number()));
  return new Map(ids.map((id, index): [number, number] => [id, nanos[index] ?? -1]).filter(([, time]) => time >= 0));
}
