import { causeOf, log, reportFirstFailure } from "@/lib/base/log";
import { Prisma } from "./generated/client";

/**
 * One statement for some rows. It ends its locking clause with `onLocked`, and answers the `place` of each row that it
 * wrote, counted from 1 as `WITH ORDINALITY` does.
 */
export type Write<Row> = (rows: Row[], onLocked: Prisma.Sql) => Promise<{ place: number }[]>;

const MAX_ROWS = 64;

/**
 * Makes one statement of the writes that come within `waitMs`, since a statement costs far more than a row. Each caller
 * learns whether its own row was written.
 *
 * The joint statement skips what is locked, so it can be part of no deadlock. A row that it did not write, for whatever
 * reason, is tried alone, so it waits or fails without holding up the others.
 */
export function batchWrites<Row>(waitMs: number, write: Write<Row>): (row: Row) => Promise<boolean> {
  let open: { rows: Row[]; written: Promise<Set<number>> } | undefined;
  // Such failures would otherwise show only as slowness.
  const attempt = reportFirstFailure((error) =>
    log.warn({ cause: causeOf(error) }, "A batch write failed, so its rows are written one by one"),
  );

  async function enqueue(rows: Row[]): Promise<Set<number>> {
    await new Promise((resolve) => (waitMs > 0 ? setTimeout(resolve, waitMs) : setImmediate(resolve)));
    if (open?.rows === rows) open = undefined;
    const written = rows.length > 1 ? await attempt(() => write(rows, Prisma.sql`SKIP LOCKED`)) : [];
    return new Set(written?.map(({ place }) => place));
  }

  return async (row) => {
    if (!open || open.rows.length === MAX_ROWS) {
      const rows: Row[] = [];
      open = { rows, written: enqueue(rows) };
    }
    const place = open.rows.push(row);
    return (await open.written).has(place) || (await write([row], Prisma.empty)).length > 0;
  };
}

export interface JoinedBytes {
  bytes: Buffer;
  /** For `substr`, which counts from 1. */
  starts: number[];
  lengths: number[];
}

/** Several values as one parameter. The driver sends that as it is, but an array of them as text of twice the size. */
export function joinBytes(parts: Uint8Array[]): JoinedBytes {
  const lengths = parts.map(({ length }) => length);
  let end = 1;
  const starts = lengths.map((length) => {
    end += length;
    return end - length;
  });
  return { bytes: Buffer.concat(parts), starts, lengths };
}
