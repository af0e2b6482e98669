import { brotliDecompressSync } from "node:zlib";
import type { Last, StoredReadings } from "./probe";

// Release 0.1.0 stored a node's readings as frames, each a 32-bit length and then JSON under Brotli. The first frame
// has the readings. It refers to other frames for the values of occasional probes, and holds long lists by column.

type Column = { same: unknown } | { fields: [string, Column][] } | { each: unknown[] } | { frame: number };

export function unpackFirstRelease(bytes: Uint8Array): StoredReadings {
  const frames: unknown[] = [];
  for (let rest = Buffer.from(bytes); rest.length > 0; rest = rest.subarray(4 + rest.readUInt32BE())) {
    frames.push(JSON.parse(brotliDecompressSync(rest.subarray(4, 4 + rest.readUInt32BE())).toString()));
  }

  function cellsOf(column: Column, length: number): unknown[] {
    if ("frame" in column) return frames[column.frame] as unknown[];
    if ("each" in column) return column.each;
    if ("same" in column) return new Array(length).fill(column.same);
    const columns = column.fields.map(([name, cells]) => ({ name, cells: cellsOf(cells, length) }));
    return Array.from({ length }, (_, row) => Object.fromEntries(columns.map(({ name, cells }) => [name, cells[row]])));
  }

  const readings = (frames[0] ?? {}) as StoredReadings;
  for (const reading of Object.values(readings)) {
    if (!reading?.last) continue;
    const { at, value, rows = 0, column }: Last & { rows?: number; column?: Column } = reading.last;
    if (column) reading.last = { at, value: cellsOf(column, rows) };
    else if (reading.resting !== undefined && value instanceof Object)
      reading.last = { at, value: frames[(value as { frame: number }).frame] };
  }
  return readings;
}
