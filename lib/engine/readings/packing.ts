import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { type Column, fromColumn } from "./columns";
import type { Last, StoredReadings } from "./probe";

// A node's readings are stored as one byte for the version of the format, followed by frames. A frame is a 32-bit length
// and Brotli-compressed JSON. The first frame holds the readings. What rarely changes has frames of its own, which are
// made once and shared by many polls and nodes: the value of an occasional probe, and a value's field `constant`.

const VERSION = 2;
/** Release 0.1.0 wrote the same frames without a version, so its rows begin with the high byte of a length. */
const UNVERSIONED = 0;

export interface Packed {
  readings: StoredReadings;
  /** The version and the first frame. */
  bytes: Uint8Array<ArrayBuffer>;
  /** The other frames. One that has not changed is the same object as before. */
  sharedFrames: Buffer[];
  /** A measure of the memory that the readings take, in characters of JSON. */
  size: number;
}

export type Unpacked = Pick<Packed, "readings" | "size">;

interface PackedLast extends Partial<Last> {
  constantFrame?: number;
  rows?: number;
  column?: Column;
}

interface Shared {
  value: object;
  frame: Buffer;
}

const FASTEST = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };

const byValue = new WeakMap<object, Shared>();

/**
 * The nodes of an app mostly have the same mappings and settings, and so can share one copy in memory. It is held weakly,
 * because other values, such as query statistics, differ at every read and would pile up.
 */
const byFrame = new Map<string, WeakRef<Shared>>();

const unused = new FinalizationRegistry<string>((key) => {
  if (!byFrame.get(key)?.deref()) byFrame.delete(key);
});

export function pack(stored: StoredReadings): Packed {
  const readings: StoredReadings = {};
  const regular: Record<string, unknown> = {};
  const frames: Buffer[] = [];
  for (const [name, reading] of Object.entries(stored)) {
    readings[name] = regular[name] = reading;
    if (!(reading?.last?.value instanceof Object)) continue;
    const { at, value } = reading.last;
    if (reading.resting !== undefined) {
      const { value: copy, frame } = sharedCopyOf(value);
      readings[name] = { ...reading, last: { at, value: copy } };
      regular[name] = { ...reading, last: { at, value: { frame: frames.push(frame) } } };
    } else if ("constant" in value && value.constant instanceof Object) {
      const { value: copy, frame } = sharedCopyOf(value.constant);
      if (copy !== value.constant) readings[name] = { ...reading, last: { at, value: { ...value, constant: copy } } };
      const last = { at, value: { ...value, constant: undefined }, constantFrame: frames.push(frame) };
      regular[name] = { ...reading, last };
    }
  }
  const json = JSON.stringify(regular);
  return {
    readings,
    bytes: Buffer.concat([Buffer.of(VERSION), frameOf(json)]),
    sharedFrames: frames,
    size: json.length,
  };
}

/** Takes the bytes with all their frames. */
export function unpack(bytes: Uint8Array): Unpacked {
  const frames = framesIn(bytes);
  const json = jsonOf(frames[0]);
  const readings: StoredReadings = JSON.parse(json);
  function inFrame(place: number): unknown {
    const frame = frames[place];
    if (!frame) throw new Error(`Frame ${place} is missing.`);
    return shared(frame, () => JSON.parse(jsonOf(frame))).value;
  }
  for (const reading of Object.values(readings)) {
    if (!reading?.last) continue;
    const { at = 0, value, constantFrame, rows = 0, column }: PackedLast = reading.last;
    if (column) reading.last = { at, value: fromColumn(column, rows, (frame) => inFrame(frame) as unknown[]) };
    else if (constantFrame) reading.last = { at, value: { ...(value as object), constant: inFrame(constantFrame) } };
    else if (reading.resting !== undefined && value instanceof Object)
      reading.last.value = inFrame((value as { frame: number }).frame);
  }
  return { readings, size: json.length };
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

function sharedCopyOf(value: object): Shared {
  return byValue.get(value) ?? shared(frameOf(JSON.stringify(value)), () => value);
}

function shared(frame: Buffer, decode: () => object): Shared {
  const key = frame.toString("latin1");
  const known = byFrame.get(key)?.deref();
  if (known) return known;
  const created = { value: decode(), frame: apart(frame) };
  // This is what keeps it, for as long as any reading has the value.
  byValue.set(created.value, created);
  byFrame.set(key, new WeakRef(created));
  unused.register(created, key);
  return created;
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
