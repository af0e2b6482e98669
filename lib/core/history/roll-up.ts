import { groupBy, type NonEmpty, sum } from "../values/collections";
import { cellReader, type Tally, tallyIn } from "./cells";
import { type HistoryRows, POLLS, rolledUpUntil } from "./rows";

interface Finer {
  at: Date;
  layoutId: number;
  polls: number;
  cells: Uint8Array;
}

/** A poll is stored a few seconds after the time that it bears. */
const LATE_POLL_MS = 15_000;

/**
 * Gives each period of `seconds` that has ended one row, made from the rows of the finer tier. Consoles that do this at
 * once take the nodes in different orders, and so share the work; where they meet, the second row is dropped.
 */
export async function rollUp(rows: HistoryRows, finer: number, seconds: number, now: number): Promise<void> {
  const periodMs = seconds * 1000;
  const startOf = (at: number): number => Math.floor(at / periodMs) * periodMs;
  const end = new Date(startOf(now - LATE_POLL_MS));
  const waiting = await rows.db.$queryRaw<{ id: number }[]>`
    SELECT id FROM "Node" node
    WHERE EXISTS (
      SELECT FROM "Sample" WHERE "nodeId" = node.id AND seconds = ${finer}
        AND at >= coalesce(${rolledUpUntil(seconds)}, 'epoch') AND at < ${end} OFFSET 0)
    ORDER BY random()`;

  for (const { id: nodeId } of waiting) {
    const parts = await rows.db.$queryRaw<Finer[]>`
      SELECT at, "layoutId", polls, cells FROM "Sample", (SELECT ${nodeId}::int AS id) node
      WHERE "nodeId" = node.id AND seconds = ${finer} AND at >= coalesce(${rolledUpUntil(seconds)}, 'epoch') AND at < ${end}
      ORDER BY at`;
    for (const period of groupBy(parts, ({ at }) => String(startOf(at.getTime())))) {
      const tallies = await tally(rows, period, finer);
      const all = [...tallies.values()];
      await rows.write({
        nodeId,
        seconds,
        at: startOf(period[0].at.getTime()),
        polls: sum(period, ({ polls }) => polls),
        keys: [...tallies.keys()],
        cells: [...all.map(({ mean }) => mean), ...all.map(({ peak }) => peak)],
      });
    }
  }
}

async function tally({ layouts }: HistoryRows, period: NonEmpty<Finer>, finer: number): Promise<Map<string, Tally>> {
  const tallies = new Map<string, Tally>();
  // The widest first, so that a poll that lacked some rates does not give the roll-up a layout of its own.
  const alike = groupBy(period, ({ layoutId }) => String(layoutId)).sort(
    (a, b) => b[0].cells.length - a[0].cells.length,
  );
  for (const parts of alike) {
    const inOrder = (await layouts.keysOf(parts[0].layoutId)).map((key) => tallyIn(tallies, key));
    const peaksFrom = finer === POLLS ? 0 : inOrder.length;
    for (const { cells, polls } of parts) {
      const cell = cellReader(cells);
      for (let position = 0; position < inOrder.length; position++) {
        inOrder[position]?.add(cell(position), cell(peaksFrom + position), polls);
      }
    }
  }
  return tallies;
}
