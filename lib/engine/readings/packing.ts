import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { LRUCache } from "lru-cache";
import { sum } from "@/lib/base/values/collections";
import { type Column, fromColumn, isLongList, toColumn } from "./columns";
import type { Last, StoredReadings } from "./probe";

// A node's readings are stored as one byte for the version of the format, followed by frames. A frame is a 32-bit length
// and Brotli-compressed JSON. The first frame holds the readings, with long lists stored by column. Values that rarely
// change (those of occasional probes, and columns of names) have their own frames, which many polls and nodes share.
// With plain gzipped JSON the `fleet` benchmark misses polls and exceeds its memory limit.

const VERSION = 1;
/** Release 0.1.0 wrote the same frames without a version, so its rows begin with the high byte of a length. */
const UNVERSIONED = 0;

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
  const bytes = Buffer.concat([Buffer.of(VERSION), frameOf(json), ...frames]);
  return { readings, bytes, size: json.length + rows * ROW_SIZE };
}

export function unpack(bytes: Uint8Array): Omit<Packed, "bytes"> {
  const frames = framesIn(bytes);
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

function framesIn(bytes: Uint8Array): Buffer[] {
  const [version = UNVERSIONED] = bytes;
  if (version > VERSION) throw new Error(`They were stored in format ${version}, by a newer console.`);
  const frames: Buffer[] = [];
  let rest = Buffer.from(bytes.subarray(version === UNVERSIONED ? 0 : 1));
  for (; rest.length > 0; rest = rest.subarray(4 + rest.readUInt32BE())) {
    frames.push(rest.subarray(0, 4 + rest.readUInt32BE()));
  }
  return frames;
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
