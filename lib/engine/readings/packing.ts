import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { LRUCache } from "lru-cache";
import { sum } from "@/lib/base/values/collections";
import { type Column, fromColumn, isLongList, toColumn } from "./columns";
import type { Last, StoredReadings } from "./probe";

// A node's readings are stored as frames, each a 32-bit length and then JSON under Brotli. The first has the readings,
// less the values of occasional probes. Those follow in a frame each, which is packed once and used for many polls.
// In the first, a value that is a long list is stored by column, and its columns of names have frames too.

export interface Packed {
  readings: StoredReadings;
  bytes: Uint8Array<ArrayBuffer>;
  /** A measure of the memory that the readings take, in characters of JSON. */
  size: number;
}

interface ByColumn extends Partial<Last> {
  rows?: number;
  column?: Column;
}

/** About what a row of a long list adds to `size`, beyond its part of the columns. */
const ROW_SIZE = 250;

interface Occasional {
  value: unknown;
  frame: Buffer;
}

const FASTEST = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };

const byValue = new WeakMap<object, Occasional>();

/** The nodes of an app mostly have the same mappings and settings, and so can share one copy in memory. */
const byFrame = new LRUCache<string, Occasional>({ maxSize: 500_000, sizeCalculation: ({ frame }) => frame.length });

/** A column of names is the same from poll to poll. It is found by its length and its ends, and then compared. */
const byTexts = new LRUCache<string, { texts: string[]; frame: Buffer }>({
  maxSize: 4_000_000,
  sizeCalculation: ({ texts }) => 1 + sum(texts, ({ length }) => length),
});

export function pack(stored: StoredReadings): Packed {
  const readings: StoredReadings = {};
  const regular: Record<string, unknown> = {};
  const frames: Buffer[] = [];
  const frameFor = (texts: string[]): number => frames.push(frameOfTexts(texts));
  let rows = 0;
  for (const [name, reading] of Object.entries(stored)) {
    const { last, resting } = reading ?? {};
    readings[name] = regular[name] = reading;
    if (resting === undefined && isLongList(last?.value)) {
      rows += last.value.length;
      regular[name] = {
        ...reading,
        last: { at: last.at, rows: last.value.length, column: toColumn(last.value, frameFor) },
      };
    }
    if (resting === undefined || !(last?.value instanceof Object)) continue;
    const { value, frame } = byValue.get(last.value) ?? shared(frameOf(JSON.stringify(last.value)), () => last.value);
    readings[name] = { ...reading, last: { at: last.at, value } };
    regular[name] = { ...reading, last: { at: last.at, value: { frame: frames.push(frame) } } };
  }
  const json = JSON.stringify(regular);
  return { readings, bytes: Buffer.concat([frameOf(json), ...frames]), size: json.length + rows * ROW_SIZE };
}

export function unpack(bytes: Uint8Array): Omit<Packed, "bytes"> {
  const frames: Buffer[] = [];
  for (let rest = Buffer.from(bytes); rest.length > 0; rest = rest.subarray(4 + rest.readUInt32BE())) {
    frames.push(rest.subarray(0, 4 + rest.readUInt32BE()));
  }
  const json = jsonOf(frames[0]);
  const readings: StoredReadings = JSON.parse(json);
  function inFrame(place: number): unknown {
    const frame = frames[place];
    if (!frame) throw new Error(`Frame ${place} is missing.`);
    return shared(frame, () => JSON.parse(jsonOf(frame))).value;
  }
  let size = json.length;
  for (const reading of Object.values(readings).flatMap((each) => each ?? [])) {
    const { last, resting } = reading;
    const { rows = 0, column }: ByColumn = last ?? {};
    if (last && column)
      reading.last = { at: last.at, value: fromColumn(column, rows, (frame) => inFrame(frame) as unknown[]) };
    size += rows * ROW_SIZE;
    if (resting === undefined || !(last?.value instanceof Object)) continue;
    last.value = inFrame((last.value as { frame: number }).frame);
  }
  return { readings, size };
}

function frameOfTexts(texts: string[]): Buffer {
  const glance = `${texts.length} ${texts[0]} ${texts.at(-1)}`;
  const kept = byTexts.get(glance);
  if (kept?.texts.every((text, row) => text === texts[row])) return kept.frame;
  const frame = apart(frameOf(JSON.stringify(texts)));
  byTexts.set(glance, { texts, frame });
  return frame;
}

function shared(frame: Buffer, decode: () => unknown): Occasional {
  const key = frame.toString("latin1");
  const occasional = byFrame.get(key) ?? { value: decode(), frame: apart(frame) };
  byFrame.set(key, occasional);
  byValue.set(occasional.value as object, occasional);
  return occasional;
}

/** A copy to keep, as the frame itself would keep the whole buffer that it is part of. */
function apart(frame: Buffer): Buffer {
  return Buffer.from(new Uint8Array(frame).buffer);
}

function frameOf(json: string): Buffer {
  const packed = brotliCompressSync(json, FASTEST);
  const frame = Buffer.concat([Buffer.alloc(4), packed]);
  frame.writeUInt32BE(packed.length);
  return frame;
}

function jsonOf(frame: Buffer | undefined): string {
  return frame ? brotliDecompressSync(frame.subarray(4)).toString() : "{}";
}
