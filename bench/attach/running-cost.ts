import { Pool } from "undici";
import { z } from "zod";
import { Failure } from "../../cli/system/failure";
import type { Bookshop } from "../../e2e/support/bookshop";
import { jcmd } from "../../e2e/support/jcmd";
import { cpuSecondsOf } from "../support/linux-process";
import { median, rotated, total } from "../support/statistics";
import { warmUp } from "../support/warm-up";
import { type Site, withBookshop } from "./site";

const PAIRS = 9;
const CALLERS = 4;
const CACHED_BOOKS = 50;
const WARM_UP_ITERATION_MS = 3_000;
const ROUNDS = 40;
const ITERATION_MS = 250;

export interface RunningCost {
  ratePercent: number;
  cpuPercent: number;
  megabytes: number;
}

/** For several pairs of JVMs, since the optimising compiler's choices move one JVM's rate by a few points. */
export async function runningCost(site: Site): Promise<RunningCost[]> {
  const costs: RunningCost[] = [];
  for (let pair = 0; pair < PAIRS; pair++) {
    const app = `running-${pair}`;
    // Each is started first in turn, so that the order favours neither.
    const [first, second] = rotated([undefined, app], pair);
    await withBookshop(site, first, (one) =>
      withBookshop(site, second, async (other) => {
        costs.push(await (first === undefined ? compare(one, other) : compare(other, one)));
        await requireCountedHits(site, app);
      }),
    );
  }
  return costs;
}

async function compare(bareShop: Bookshop, watchedShop: Bookshop): Promise<RunningCost> {
  const [bare, watched] = [new Contender(bareShop), new Contender(watchedShop)];
  await warmUp(async () => {
    await Promise.all([bare.serve(WARM_UP_ITERATION_MS), watched.serve(WARM_UP_ITERATION_MS)]);
    return Promise.all([bare.compilingMs(), watched.compilingMs()]);
  });

  for (const each of [bare, watched]) each.beginMeasuring();
  for (let round = 0; round < ROUNDS; round++) {
    for (const each of rotated([bare, watched], round)) await each.serve(ITERATION_MS);
  }
  const shares = watched.rates.map((rate, round) => rate / (bare.rates[round] ?? 0));
  const cpuPercent = 100 * (watched.cpuPerRequest() / bare.cpuPerRequest() - 1);
  const megabytes = (await watched.megabytes()) - (await bare.megabytes());
  await Promise.all([bare.close(), watched.close()]);
  return { ratePercent: 100 * (1 - median(shares)), cpuPercent, megabytes };
}

/** An agent that had attached to nothing would cost nothing. */
async function requireCountedHits({ served }: Site, app: string): Promise<void> {
  const Caches = z.object({ items: z.array(z.object({ hits: z.number() })) });
  const { items } = Caches.parse(await (await served.call(`/apps/${app}/caches`)).json());
  if (!items.some(({ hits }) => hits > 1_000)) throw new Failure("The agent was meant to count the requests' hits.");
}

class Contender {
  rates: number[] = [];
  #requests = 0;
  #cpuSecondsBefore = 0;
  readonly #connections: Pool;

  constructor(private readonly shop: Bookshop) {
    this.#connections = new Pool(shop.url, { connections: CALLERS });
  }

  beginMeasuring(): void {
    this.rates = [];
    this.#requests = 0;
    this.#cpuSecondsBefore = cpuSecondsOf([this.shop.pid]);
  }

  async serve(ms: number): Promise<void> {
    const start = performance.now();
    const call = async (): Promise<number> => {
      let requests = 0;
      for (; performance.now() - start < ms; requests++) {
        const path = `/books/${1 + (requests % CACHED_BOOKS)}`;
        const { statusCode, body } = await this.#connections.request({ method: "GET", path });
        await body.dump();
        if (statusCode !== 200) throw new Failure(`The bookshop answered ${statusCode}.`);
      }
      return requests;
    };
    const requests = total(await Promise.all(Array.from({ length: CALLERS }, call)));
    this.#requests += requests;
    this.rates.push(requests / (performance.now() - start));
  }

  /** Of the whole process, and so with the agent's scans and the console's polls. */
  cpuPerRequest(): number {
    return (cpuSecondsOf([this.shop.pid]) - this.#cpuSecondsBefore) / this.#requests;
  }

  async compilingMs(): Promise<number> {
    return numberIn(await jcmd(this.shop.pid, "PerfCounter.print"), /^java\.ci\.totalTime=(\d+)/m) / 1e6;
  }

  /** The heap that outlives a full collection, and the metaspace. */
  async megabytes(): Promise<number> {
    const heap = numberIn(await jcmd(this.shop.pid, "GC.class_histogram"), /^Total +\d+ +(\d+)/m);
    const metaspace = 1024 * numberIn(await jcmd(this.shop.pid, "GC.heap_info"), /Metaspace +used (\d+)K/);
    return (heap + metaspace) / 1e6;
  }

  close(): Promise<void> {
    return this.#connections.close();
  }
}

function numberIn(output: string, pattern: RegExp): number {
  const found = pattern.exec(output)?.[1];
  if (found === undefined) throw new Failure(`jcmd printed nothing like ${pattern}.`);
  return Number(found);
}
