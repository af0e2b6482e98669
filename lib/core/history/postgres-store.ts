import { createHash } from "node:crypto";
import { Retention } from "../config/schema";
import type { Database } from "../db/client";
import type { HistoryPoint, HistoryQuery, HistoryStore } from "./store";

const HOUR_MS = 3_600_000;
const ROLL_UP_SECONDS = 300;

/** One row per node per poll, its values packed in an array whose positions a shared layout names. */
export class PostgresHistory implements HistoryStore {
  readonly #db: Database;
  readonly #layoutIds = new Map<string, number>();

  readonly #retention: Retention;

  constructor(db: Database, retention = Retention.parse({})) {
    this.#retention = retention;
    this.#db = db;
  }

  async append(nodeId: number, at: number, series: ReadonlyMap<string, number>): Promise<void> {
    if (series.size === 0) return;
    const keys = [...series.keys()].sort();
    const layoutId = await this.#layoutId(keys);
    await this.#db.$executeRaw`
      INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", means)
      SELECT id, 0, ${new Date(at)}, ${layoutId}, ${keys.map((key) => series.get(key))}::real[] FROM "Node" WHERE id = ${nodeId}
      ON CONFLICT DO NOTHING`;
  }

  read({ nodeIds, keys, from, to, stepMs }: HistoryQuery): Promise<HistoryPoint[]> {
    const seconds = stepMs >= ROLL_UP_SECONDS * 1000 && to - from > this.#retention.polls ? ROLL_UP_SECONDS : 0;
    return this.#db.$queryRaw<HistoryPoint[]>`
      WITH wanted AS MATERIALIZED (
        SELECT layout.id, key, array_position(layout.keys, key) AS position
        FROM "SeriesLayout" layout, unnest(${keys}::text[]) key)
      SELECT "nodeId", key,
        floor((extract(epoch FROM at) * 1000 - ${from}::bigint) / ${stepMs}::bigint)::int AS step,
        avg(means[position]) AS mean,
        max(coalesce(peaks[position], means[position]))::float8 AS peak
      FROM "Sample" JOIN wanted ON wanted.id = "layoutId" AND position IS NOT NULL
      WHERE "nodeId" = ANY(${nodeIds}::int[]) AND seconds = ${seconds} AND at >= ${new Date(from)} AND at < ${new Date(to)}
      GROUP BY 1, 2, 3`;
  }

  resolutionMs(spanMs: number): number {
    return spanMs > this.#retention.polls ? ROLL_UP_SECONDS * 1000 : 0;
  }

  /** Rolls up from the newest roll-up on, which may have been partial. Running it twice, or on two consoles, is harmless. */
  async maintain(now: number): Promise<void> {
    await this.#db.$executeRaw`
      INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", means, peaks)
      SELECT "nodeId", ${ROLL_UP_SECONDS}, period, "layoutId",
        array_agg(mean::real ORDER BY position), array_agg(peak ORDER BY position)
      FROM (
        SELECT "nodeId", "layoutId", position, avg(value) AS mean, max(value) AS peak,
          date_bin(make_interval(secs => ${ROLL_UP_SECONDS}), at, 'epoch') AS period
        FROM "Sample", unnest(means) WITH ORDINALITY AS cell(value, position)
        WHERE seconds = 0
          AND at >= (SELECT coalesce(max(at), 'epoch') FROM "Sample" WHERE seconds = ${ROLL_UP_SECONDS})
        GROUP BY "nodeId", "layoutId", position, period) cells
      GROUP BY "nodeId", period, "layoutId"
      ON CONFLICT ("nodeId", seconds, at, "layoutId") DO UPDATE SET means = excluded.means, peaks = excluded.peaks`;
    await this.#db.sample.deleteMany({
      where: {
        OR: [
          { seconds: 0, at: { lt: new Date(now - this.#retention.polls - HOUR_MS) } },
          { seconds: ROLL_UP_SECONDS, at: { lt: new Date(now - this.#retention.history) } },
        ],
      },
    });
  }

  async #layoutId(keys: string[]): Promise<number> {
    const hash = createHash("sha256").update(keys.join("\n")).digest("hex");
    const known = this.#layoutIds.get(hash);
    if (known !== undefined) return known;
    await this.#db.seriesLayout.createMany({ data: [{ hash, keys }], skipDuplicates: true });
    const { id } = await this.#db.seriesLayout.findUniqueOrThrow({ where: { hash }, select: { id: true } });
    this.#layoutIds.set(hash, id);
    return id;
  }
}
