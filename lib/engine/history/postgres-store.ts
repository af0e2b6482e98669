import type { Database } from "@/lib/base/db/client";
import type { HistoryAnswer, HistoryQuery, HistoryStore, Series } from "@/lib/engine/contracts/history-store";
import { Retention } from "@/lib/engine/contracts/settings/retention";
import { forgetBefore } from "./app-nodes";
import { LATE_POLL_MS, rollUp } from "./roll-up";
import { HistoryRows, POLLS } from "./rows";

const HOUR_MS = 3_600_000;

interface Tier {
  seconds: number;
  /** The longest chart that it serves. */
  spanMs: number;
}

/** Every poll for some hours, five-minute roll-ups for a day, and hourly ones for the rest. */
export class PostgresHistory implements HistoryStore {
  readonly #rows: HistoryRows;
  readonly #tiers: Tier[];

  constructor(db: Database, { polls, history } = Retention.parse({})) {
    this.#rows = new HistoryRows(db);
    this.#tiers = [
      { seconds: POLLS, spanMs: polls },
      { seconds: 300, spanMs: 24 * HOUR_MS },
      { seconds: 3_600, spanMs: history },
    ];
  }

  append(nodeId: number, at: number, series: Series): Promise<void> {
    return this.#rows.append(nodeId, at, series);
  }

  /** Reads the coarsest rows that fit the steps. */
  async read(query: HistoryQuery): Promise<HistoryAnswer> {
    const fits = (seconds: number): boolean =>
      seconds === POLLS || [query.from, query.stepMs].every((ms) => ms % (seconds * 1000) === 0);
    const finestKept = this.resolutionMs(query.to - query.from) / 1000;
    const tiers = this.#tiers.map(({ seconds }) => seconds).filter((seconds) => seconds <= finestKept || fits(seconds));
    return { points: await this.#rows.read(query, tiers.reverse()) };
  }

  resolutionMs(spanMs: number): number {
    return ((this.#tiers.find((tier) => spanMs <= tier.spanMs) ?? this.#tiers.at(-1))?.seconds ?? POLLS) * 1000;
  }

  /** Running it twice, or on two consoles, is harmless. */
  async maintain(now: number, stopping?: AbortSignal): Promise<void> {
    for (const [index, { seconds }] of this.#tiers.entries()) {
      const finer = this.#tiers[index - 1];
      if (finer) await rollUp(this.#rows, finer.seconds, seconds, now, stopping);
    }
    // What is not yet rolled up must stay.
    if (stopping?.aborted) return;
    for (const { seconds, spanMs } of this.#tiers) {
      await this.#rows.db.sample.deleteMany({ where: { seconds, at: { lt: new Date(now - spanMs) } } });
    }
    const rolledUpUntil = new Date(Math.floor((now - LATE_POLL_MS) / HOUR_MS) * HOUR_MS);
    await this.#rows.db.retiredNode.updateMany({
      where: { archived: false, retiredAt: { lt: rolledUpUntil } },
      data: { archived: true },
    });
    await forgetBefore(this.#rows.db, now - Math.max(...this.#tiers.map(({ spanMs }) => spanMs)));
  }
}
