import { batchWrites, joinBytes } from "@/lib/base/db/batch-writes";
import type { Database } from "@/lib/base/db/client";
import { Prisma } from "@/lib/base/db/generated/client";
import { distinct } from "@/lib/base/values/collections";
import type { HistoryPoint, HistoryQuery, Series } from "@/lib/engine/contracts/history-store";
import { CELL_BYTES, packCells, type Tally, tallyIn } from "./cells";
import { Layouts } from "./layouts";

/** The `seconds` of a row that is one poll. */
export const POLLS = 0;

/** The nodes, present or retired, that may have samples left to roll up or to send. */
export const SAMPLE_OWNERS = Prisma.sql`(
  SELECT id, app, name, "shippedAt" FROM "Node" LEFT JOIN "NodeState" ON "nodeId" = id
  UNION ALL SELECT id, app, name, "shippedAt" FROM "RetiredNode" WHERE NOT archived)`;

export interface Row {
  nodeId: number;
  seconds: number;
  at: number;
  polls: number;
  keys: string[];
  /** The means in the order of `keys`, and in a roll-up then the peaks. */
  cells: number[];
}

type PackedRow = Omit<Row, "keys" | "cells"> & { layoutId: number; cells: Uint8Array };

/** Long enough for the answers to a batch of polls to come in. */
const GATHER_MS = 15;

/** One series of one node, so that a chart is a few rows however long it is. */
interface Line {
  nodeId: number;
  key: string;
  /** For each row: its step and its polls as 32-bit integers, then its mean and its peak. */
  packed: Uint8Array;
}

const PACKED_BYTES = 16;

/** History as PostgreSQL holds it: a row for each poll or roll-up of a node, with all its series packed together. */
export class HistoryRows {
  readonly db: Database;
  readonly layouts: Layouts;

  readonly #insertSoon = batchWrites<PackedRow>(GATHER_MS, (rows, onLocked) => this.#insert(rows, onLocked));

  constructor(db: Database) {
    this.db = db;
    this.layouts = new Layouts(db);
  }

  async append(nodeId: number, at: number, series: Series): Promise<void> {
    const row = { nodeId, seconds: POLLS, at, polls: 1, keys: [...series.keys()], cells: [...series.values()] };
    if (row.keys.length > 0) await this.#insertSoon(await this.#packed(row));
  }

  /** Writing a row twice, or for a node that has been removed, does nothing. */
  async write(row: Row): Promise<void> {
    if (row.keys.length === 0) return;
    const { nodeId, seconds, at, layoutId, polls, cells } = await this.#packed(row);
    await this.db.$executeRaw`
      INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", polls, cells)
      SELECT id, ${seconds}::int, ${new Date(at)}::timestamptz, ${layoutId}::int, ${polls}::int, ${cells}::bytea
      FROM ${SAMPLE_OWNERS} node WHERE id = ${nodeId}::int
      ON CONFLICT DO NOTHING`;
  }

  async #packed({ keys, cells, ...row }: Row): Promise<PackedRow> {
    return { ...row, layoutId: await this.layouts.idFor(row.nodeId, keys), cells: packCells(cells) };
  }

  #insert(rows: PackedRow[], onLocked: Prisma.Sql): Promise<{ place: number }[]> {
    const { bytes, starts, lengths } = joinBytes(rows.map(({ cells }) => cells));
    const all = (field: Exclude<keyof PackedRow, "cells">): number[] => rows.map((row) => row[field]);
    return this.db.direct`
      WITH given AS (
        SELECT given.* FROM unnest(
            ${all("nodeId")}::int[], ${all("seconds")}::int[], ${all("at")}::bigint[], ${all("layoutId")}::int[],
            ${all("polls")}::int[], ${starts}::int[], ${lengths}::int[])
          WITH ORDINALITY given(id, seconds, ms, layout, polls, start, length, place)
        JOIN "Node" node USING (id) FOR KEY SHARE OF node ${onLocked}),
      inserted AS (
        INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", polls, cells)
        SELECT id, seconds, to_timestamp(ms / 1000.0), layout, polls, substr(${bytes}::bytea, start, length) FROM given
        ON CONFLICT DO NOTHING)
      SELECT place::int FROM given`;
  }

  /** `tiers` are the `seconds` to read, coarsest first. Each later one fills the time that is not yet rolled up. */
  async read(query: HistoryQuery, tiers: readonly number[]): Promise<HistoryPoint[]> {
    return (await this.#lines(query, tiers)).flatMap(pointsOf);
  }

  #lines({ nodeIds, keys, from, to, stepMs }: HistoryQuery, tiers: readonly number[]): Promise<Line[]> {
    const ofTier = (seconds: number, index: number): Prisma.Sql => Prisma.sql`
      SELECT * FROM "Sample"
      WHERE "nodeId" = node.id AND seconds = ${seconds} AND at < ${new Date(to)}
        AND at >= greatest(${new Date(from)}::timestamptz, ${rolledUpUntil(tiers[index - 1])})`;
    const rows = Prisma.sql`unnest(${nodeIds}::int[]) node(id), LATERAL (${Prisma.join(tiers.map(ofTier), " UNION ALL ")}) sample`;
    return this.db.$queryRaw<Line[]>`
      WITH wanted AS MATERIALIZED (
        SELECT layout.id, key, (array_position(layout.keys, key) - 1) * ${CELL_BYTES}::int + 1 AS place
        FROM "SeriesLayout" layout, unnest(${distinct(keys)}::text[]) key
        WHERE layout.id = ANY(ARRAY(SELECT DISTINCT "layoutId" FROM ${rows})))
      SELECT "nodeId", key, string_agg(
        int4send(floor(round(date_part('epoch', at) * 1000 - ${from}::float8) / ${stepMs}::float8)::int) || int4send(polls)
          || substr(cells, place, ${CELL_BYTES}::int)
          || substr(cells, place + CASE seconds WHEN ${POLLS}::int THEN 0 ELSE length(cells) / 2 END, ${CELL_BYTES}::int),
        '') AS packed
      FROM ${rows} JOIN wanted ON wanted.id = "layoutId" AND place IS NOT NULL
      GROUP BY 1, 2`;
  }
}

function pointsOf({ nodeId, key, packed }: Line): HistoryPoint[] {
  const steps = new Map<number, Tally>();
  const view = new DataView(packed.buffer, packed.byteOffset, packed.byteLength);
  for (let at = 0; at < packed.length; at += PACKED_BYTES) {
    tallyIn(steps, view.getInt32(at)).add(view.getFloat32(at + 8), view.getFloat32(at + 12), view.getInt32(at + 4));
  }
  return [...steps].map(([step, { mean, peak }]) => ({ nodeId, key, step, mean, peak }));
}

/** The end of the newest roll-up of `node.id` in a tier, or null. */
export function rolledUpUntil(seconds: number | undefined): Prisma.Sql {
  if (seconds === undefined) return Prisma.sql`NULL`;
  return Prisma.sql`(
    SELECT max(at) + make_interval(secs => ${seconds}::int) FROM "Sample" WHERE "nodeId" = node.id AND seconds = ${seconds})`;
}
