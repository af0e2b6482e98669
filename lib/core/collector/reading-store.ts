import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { LRUCache } from "lru-cache";
import type { Database } from "../db/client";
import type { StoredReadings } from "./probe";

export interface Versioned {
  nodeId: number;
  version: number;
}

export interface Packed {
  readings: StoredReadings;
  bytes: Uint8Array<ArrayBuffer>;
  /** The length of its JSON, as a measure of the memory that it takes. */
  size: number;
}

/** About 700 nodes of 200 entities. Past this, readings come from the database more often. */
const MOST_JSON_KEPT = 128 * 1024 * 1024;

const FASTEST = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };

export function pack(readings: StoredReadings): Packed {
  const json = JSON.stringify(readings);
  return { readings, bytes: brotliCompressSync(json, FASTEST), size: json.length };
}

/**
 * Each node's last readings. PostgreSQL has them for every console, and memory spares reading again what this one wrote
 * or has read. What it answers is shared, and must not be changed.
 */
export class ReadingStore {
  readonly #db: Database;
  readonly #kept = new LRUCache<number, { version: number; readings: StoredReadings }>({ maxSize: MOST_JSON_KEPT });

  constructor(db: Database) {
    this.#db = db;
  }

  /** By node id, each of that version or a later one. */
  async load(wanted: readonly Versioned[]): Promise<Map<number, StoredReadings>> {
    const found = new Map<number, StoredReadings>();
    const missing: number[] = [];
    for (const { nodeId, version } of wanted) {
      const kept = this.#kept.get(nodeId);
      if (kept?.version === version) found.set(nodeId, kept.readings);
      else if (version > 0) missing.push(nodeId);
    }
    if (missing.length === 0) return found;

    const select = { nodeId: true, version: true, readings: true };
    for (const row of await this.#db.nodeState.findMany({ where: { nodeId: { in: missing } }, select })) {
      const json = row.readings ? brotliDecompressSync(row.readings).toString() : "{}";
      const readings: StoredReadings = JSON.parse(json);
      this.remember(row, { readings, size: json.length });
      found.set(row.nodeId, readings);
    }
    return found;
  }

  remember({ nodeId, version }: Versioned, { readings, size }: Omit<Packed, "bytes">): void {
    this.#kept.set(nodeId, { version, readings }, { size });
  }
}
