import type { Database } from "../db/client";
import { Prisma } from "../db/generated/client";
import { distinct } from "../values/collections";
import { CELL_BYTES, packCells, type Tally, tallyIn } from "./cells";
import { Layouts } from "./layouts";
import type { HistoryPoint, HistoryQuery } from "./store";

/** The `seconds` of a row that is one poll. */
export const POLLS = 0;

export interface Row {
  nodeId: number;
  seconds: number;
  at: number;
  polls: number;
  keys: string[];
  /** The means in the order of `keys`, and in a roll-up then the peaks. */
  cells: number[];
}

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

  constructor(db: Database) {
    this.db = db;
    this.layouts = new Layouts(db);
  }

  append(nodeId: number, at: number, series: ReadonlyMap<string, number>): Promise<void> {
    return this.write({ nodeId, seconds: POLLS, at, polls: 1, keys: [...series.keys()], cells: [...series.values()] });
  }

  /** Writing a row twice, or for a node that has been removed, does nothing. */
  async write({ nodeId, seconds, at, polls, keys, cells }: Row): Promise<void> {
    if (keys.length === 0) return;
    const layoutId = await this.layouts.idFor(nodeId, keys);
    await this.db.$executeRaw`
      INSERT INTO "Sample" ("nodeId", seconds, at, "layoutId", polls, cells)
      SELECT id, ${seconds}, ${new Date(at)}, ${layoutId}, ${polls}, ${packCells(cells)}
      FROM "Node" WHERE id = ${nodeId} FOR KEY SHARE
      ON CONFLICT DO NOTHING`;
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
