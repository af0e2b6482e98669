import { setTimeout as sleep } from "node:timers/promises";
import { groupBy, type NonEmpty, sum } from "@/lib/base/values/collections";
import { CELL_BYTES, type Tally, tallyIn } from "./cells";
import { type HistoryRows, POLLS, type Row, rolledUpUntil, SAMPLE_OWNERS } from "./rows";

interface Finer {
  at: Date;
  layoutId: number;
  polls: number;
  cells: Uint8Array;
}

/** A poll is stored a few seconds after the time that it bears. */
export const LATE_POLL_MS = 15_000;
const MAX_PAUSE_MS = 100;

/**
 * Gives each period of `seconds` that has ended one row, made from the rows of the finer tier. Consoles that do this at
 * once take the nodes in different orders, and so share the work; where they meet, the second row is dropped.
 */
export async function rollUp(
  rows: HistoryRows,
  finer: number,
  seconds: number,
  now: number,
  stopping?: AbortSignal,
): Promise<void> {
  const periodMs = seconds * 1000;
  const startOf = (at: number): number => Math.floor(at / periodMs) * periodMs;
  const end = new Date(startOf(now - LATE_POLL_MS));
  const waiting = await rows.db.$queryRaw<{ id: number }[]>`
    SELECT id FROM ${SAMPLE_OWNERS} node
    WHERE EXISTS (
      SELECT FROM "Sample" WHERE "nodeId" = node.id AND seconds = ${finer}
        AND at >= coalesce(${rolledUpUntil(seconds)}, 'epoch') AND at < ${end} OFFSET 0)
    ORDER BY random()`;

  for (const { id: nodeId } of waiting) {
    if (stopping?.aborted) return;
    const began = performance.now();
    const parts = await rows.db.direct<Finer>`
      SELECT at, "layoutId", polls, cells FROM "Sample", (SELECT ${nodeId}::int AS id) node
      WHERE "nodeId" = node.id AND seconds = ${finer} AND at >= coalesce(${rolledUpUntil(seconds)}, 'epoch') AND at < ${end}
      ORDER BY at`;
    for (const period of groupBy(parts, ({ at }) => String(startOf(at.getTime())))) {
      const [at, polls] = [startOf(period[0].at.getTime()), sum(period, (part) => part.polls)];
      await rows.write({ nodeId, seconds, at, polls, ...(await summarize(rows, period, finer)) });
    }
    // A roll-up has minutes, and the polls beside it have seconds. The busier the console, the longer this is.
    await sleep(Math.min(performance.now() - began, MAX_PAUSE_MS));
  }
}

/** The means and then the peaks of a period's series, under their keys. */
async function summarize(
  { layouts }: HistoryRows,
  period: NonEmpty<Finer>,
  finer: number,
): Promise<Pick<Row, "keys" | "cells">> {
  // The widest first, so that a poll that lacked some rates does not give the roll-up a layout of its own.
  const alike = groupBy(period, ({ layoutId }) => String(layoutId)).sort(
    (a, b) => b[0].cells.length - a[0].cells.length,
  );
  const tallies = new Map<string, Tally>();
  for (const parts of alike) {
    const keys = await layouts.keysOf(parts[0].layoutId);
    const { sums, peaks } = fold(parts, keys.length, finer === POLLS ? 0 : keys.length);
    const polls = sum(parts, (part) => part.polls);
    // Nearly always there is one layout, and nothing to merge by key.
    if (alike.length === 1) return { keys, cells: [...sums.map((total) => total / polls), ...peaks] };
    keys.forEach((key, position) => {
      tallyIn(tallies, key).add((sums[position] ?? 0) / polls, peaks[position] ?? 0, polls);
    });
  }
  const all = [...tallies.values()];
  return { keys: [...tallies.keys()], cells: all.map(({ mean }) => mean).concat(all.map(({ peak }) => peak)) };
}

/** This loop sees every sample of the fleet, so it keeps to typed arrays. */
function fold(parts: Finer[], width: number, peaksFrom: number): Record<"sums" | "peaks", Float64Array> {
  const sums = new Float64Array(width);
  const peaks = new Float64Array(width).fill(-Infinity);
  for (const { cells, polls } of parts) {
    const view = new DataView(cells.buffer, cells.byteOffset, cells.byteLength);
    for (let position = 0; position < width; position++) {
      sums[position] = (sums[position] ?? 0) + view.getFloat32(position * CELL_BYTES) * polls;
      peaks[position] = Math.max(peaks[position] ?? 0, view.getFloat32((peaksFrom + position) * CELL_BYTES));
    }
  }
  return { sums, peaks };
}
