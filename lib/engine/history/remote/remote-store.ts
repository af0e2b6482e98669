import type { Database } from "@/lib/base/db/client";
import type { HistoryAnswer, HistoryQuery, HistoryStore, Series } from "@/lib/engine/contracts/history-store";
import { pollsDropped } from "@/lib/engine/contracts/own-metrics";
import type { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";
import type { Share } from "@/lib/engine/replicas/membership";
import { forgetBefore } from "../app-nodes";
import { RANGES } from "../ranges";
import { HistoryRows, POLLS, SAMPLE_OWNERS } from "../rows";
import { remoteRead } from "./read";
import { ship, UNSENT } from "./ship";

/** Stores take a while to show what they were sent, so the newest steps are read from PostgreSQL. */
const RECENT_MS = 10 * 60_000;

/** Sending a series' labels once for several polls costs a fraction of sending them with each. */
export const SHIP_EVERY_MS = 30_000;

/** After a failed read the store is left alone for this long, or every finding that reads history would wait for it. */
const RETRY_MS = 5_000;

/**
 * History in a Prometheus remote-write store. Each poll goes to PostgreSQL first and waits there until it has been sent,
 * so the buffer outlasts a restart, and live charts and alerts go on while the store is away.
 */
export class RemoteHistory implements HistoryStore {
  readonly #rows: HistoryRows;
  readonly #settings: RemoteSettings;
  #outage: { problem: string; until: number } | undefined;

  constructor(db: Database, settings: RemoteSettings) {
    this.#rows = new HistoryRows(db);
    this.#settings = settings;
  }

  append(nodeId: number, at: number, series: Series): Promise<void> {
    return this.#rows.append(nodeId, at, series);
  }

  ship(share: Share): Promise<void> {
    return ship(this.#rows, this.#settings, share);
  }

  async read(query: HistoryQuery): Promise<HistoryAnswer> {
    const { from, to, stepMs } = query;
    const olderSteps = Math.max(0, Math.ceil((Date.now() - RECENT_MS - from) / stepMs));
    const split = Math.min(to, from + olderSteps * stepMs);
    const [older, recent] = await Promise.all([
      split > from ? this.#readOlder({ ...query, to: split }) : { points: [] },
      this.#rows.read({ ...query, from: split }, [POLLS]),
    ]);
    const points = [...older.points, ...recent.map((point) => ({ ...point, step: point.step + olderSteps }))];
    return { ...older, points };
  }

  async #readOlder(query: HistoryQuery): Promise<HistoryAnswer> {
    if (!this.#outage || this.#outage.until < performance.now()) {
      const answer = await remoteRead(this.#settings, query);
      if (answer.isOk()) return { points: answer.value };
      this.#outage = { problem: answer.error.reason, until: performance.now() + RETRY_MS };
    }
    return { problem: this.#outage.problem, points: await this.#rows.read(query, [POLLS]) };
  }

  resolutionMs(): number {
    return 0;
  }

  async maintain(now: number): Promise<void> {
    const [{ lost }] = await this.#rows.db.$queryRaw<[{ lost: number }]>`
      WITH dropped AS (
        DELETE FROM "Sample" sample USING ${SAMPLE_OWNERS} owner
        WHERE sample."nodeId" = owner.id AND seconds = ${POLLS} AND at < ${new Date(now - RECENT_MS)}
          AND (NOT (${UNSENT}) OR at < ${new Date(now - this.#settings.buffer)})
        RETURNING ${UNSENT} AS unsent)
      SELECT count(*)::int AS lost FROM dropped WHERE unsent`;
    pollsDropped.inc({ cause: "expired" }, lost);
    await this.#rows.db.$executeRaw`
      UPDATE "RetiredNode" node SET archived = true
      WHERE NOT archived AND NOT EXISTS (SELECT FROM "Sample" WHERE "nodeId" = node.id AND seconds = ${POLLS})`;
    // The store has a retention of its own, so retired nodes are remembered for as long as any chart reaches back.
    await forgetBefore(this.#rows.db, now - Math.max(...Object.values(RANGES)));
  }
}
