import { LRUCache } from "lru-cache";
import type { Database } from "../db/client";
import { logFailure } from "../lifecycle/log";
import { type Packed, unpack } from "./packing";
import type { StoredReadings } from "./probe";

export interface Versioned {
  nodeId: number;
  version: number;
}

/** About 1,000 nodes of 200 entities. Past this, readings come from the database more often. */
const MOST_JSON_KEPT = 128 * 1024 * 1024;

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
      const unpacked = unpackOrForget(row.readings);
      this.remember(row, unpacked);
      found.set(row.nodeId, unpacked.readings);
    }
    return found;
  }

  remember({ nodeId, version }: Versioned, { readings, size }: Omit<Packed, "bytes">): void {
    this.#kept.set(nodeId, { version, readings }, { size });
  }
}

/** The next poll replaces a row that is damaged, which it could not if loading it failed. */
function unpackOrForget(bytes: Uint8Array | null): Omit<Packed, "bytes"> {
  try {
    return unpack(bytes ?? new Uint8Array());
  } catch (error) {
    logFailure("Unpacking a node's last poll", error);
    return unpack(new Uint8Array());
  }
}
