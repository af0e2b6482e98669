import { gunzipSync, gzipSync } from "node:zlib";
import { unpackFirstRelease } from "./first-release-format";
import type { StoredReadings } from "./probe";

// A node's readings are stored as gzipped JSON: `{ "version": 2, "readings": { ... } }`.

const VERSION = 2;
const GZIP_MAGIC = 0x1f;

export interface Packed {
  readings: StoredReadings;
  bytes: Uint8Array<ArrayBuffer>;
  /** The length of the JSON, as a measure of the memory that the readings take. */
  size: number;
}

export function pack(readings: StoredReadings): Packed {
  const json = JSON.stringify({ version: VERSION, readings });
  return { readings, bytes: gzipSync(json, { level: 1 }), size: json.length };
}

export function unpack(bytes: Uint8Array): Omit<Packed, "bytes"> {
  if (bytes[0] !== GZIP_MAGIC) {
    const readings = unpackFirstRelease(bytes);
    return { readings, size: JSON.stringify(readings).length };
  }
  const json = gunzipSync(bytes).toString();
  const { version, readings } = JSON.parse(json);
  if (version !== VERSION) throw new Error(`They were stored in format ${version}, by a newer console.`);
  return { readings, size: json.length };
}
