import { LRUCache } from "lru-cache";
import { batchWrites, joinBytes } from "@/lib/base/db/batch-writes";
import type { Database } from "@/lib/base/db/client";
import type { Prisma } from "@/lib/base/db/generated/client";
import { PollCache } from "@/lib/base/jolokia/poll-cache";
import { logFailure } from "@/lib/base/log";
import { type Packed, type Unpacked, unpack } from "./packing";
import type { Probe, StoredReadings } from "./probe";

export interface Versioned {
  nodeId: number;
  version: number;
}

/** A poll, with the lease and the version that it began with. */
export interface Answered extends Versioned {
  token: string;
  at: number;
  dueAt: number;
  packed: Packed;
}

interface Kept {
  version: number;
  readings: StoredReadings;
  /** Known if this console wrote the version. */
  sharedFrames: Buffer[] | undefined;
}

/** Long enough for a batch of polls to be stored by one statement. */
const GATHER_MS = 10;

/** About 4,000 nodes of 200 entities. Past this, readings come from the database more often. */
const MAX_JSON_KEPT = 48 * 1024 * 1024;

/**
 * Each node's last readings. PostgreSQL has them for every console, and a cache in memory saves reading again what this one wrote or has read. What it answers is shared, and must not be changed.
 */
export class ReadingStore {
  readonly #db: Database;
  readonly #probes: readonly Probe<unknown>[];
  readonly #kept = new LRUCache<number, Kept>({ maxSize: MAX_JSON_KEPT });
  readonly #pollCaches = new LRUCache<number, { version: number; pollCache: PollCache }>({ max: 5_000 });
  readonly #updateSoon = batchWrites<Answered>(GATHER_MS, (polls, onLocked) => this.#update(polls, onLocked));

  constructor(db: Database, probes: readonly Probe<unknown>[] = []) {
    this.#db = db;
    this.#probes = probes;
  }

  /** Gives the lease back, with the readings. They are dropped if it is gone already. */
  async save(poll: Answered): Promise<void> {
    if (await this.#updateSoon(poll)) this.#remember({ nodeId: poll.nodeId, version: poll.version + 1 }, poll.packed);
  }

  #update(polls: Answered[], onLocked: Prisma.Sql): Promise<{ place: number }[]> {
    const { bytes, starts, lengths } = joinBytes(polls.map(({ packed }) => packed.bytes));
    const changedFrames = polls.map((poll) =>
      this.#hasStoredFrames(poll) ? undefined : Buffer.concat(poll.packed.sharedFrames),
    );
    const frames = joinBytes(changedFrames.map((changed) => changed ?? new Uint8Array()));
    const all = <Field extends keyof Answered>(field: Field): Answered[Field][] => polls.map((poll) => poll[field]);
    return this.#db.direct`
      WITH given AS (
        SELECT given.* FROM unnest(
            ${all("nodeId")}::int[], ${all("token")}::text[], ${all("version")}::int[], ${all("at")}::bigint[],
            ${all("dueAt")}::bigint[], ${starts}::int[], ${lengths}::int[],
            ${frames.starts}::int[], ${changedFrames.map((changed) => changed?.length ?? null)}::int[])
          WITH ORDINALITY given(id, token, version, at, due, start, length, frames_start, frames_length, place)
        JOIN "NodeState" state ON "nodeId" = id AND lease = token FOR NO KEY UPDATE OF state ${onLocked})
      UPDATE "NodeState"
      SET lease = NULL, "leaseUntil" = NULL, "dueAt" = to_timestamp(due / 1000.0), problem = NULL, "missedPolls" = 0,
        "polledAt" = to_timestamp(at / 1000.0), "answeredAt" = to_timestamp(at / 1000.0),
        readings = substr(${bytes}::bytea, start, length), version = given.version + 1,
        "sharedFrames" = CASE WHEN frames_length IS NULL THEN "sharedFrames"
          ELSE substr(${frames.bytes}::bytea, frames_start, frames_length) END
      FROM given WHERE "nodeId" = id RETURNING place::int`;
  }

  #hasStoredFrames({ nodeId, version, packed: { sharedFrames } }: Answered): boolean {
    const kept = this.#kept.peek(nodeId);
    const stored = kept?.version === version ? kept.sharedFrames : undefined;
    return stored?.length === sharedFrames.length && stored.every((frame, index) => frame === sharedFrames[index]);
  }

  /** What this console's polls of a node have learnt, unless another has polled it since and may have seen it restart. */
  pollCacheOf({ nodeId, version }: Versioned): PollCache {
    const kept = this.#pollCaches.get(nodeId);
    const pollCache = kept?.version === version ? kept.pollCache : new PollCache();
    this.#pollCaches.set(nodeId, { version: version + 1, pollCache });
    return pollCache;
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

    const rows = await this.#db.direct<Versioned & { readings: Uint8Array | null }>`
      SELECT "nodeId", version, readings || coalesce("sharedFrames", '') AS readings
      FROM "NodeState" WHERE "nodeId" = ANY(${missing}::int[])`;
    for (const row of rows) {
      const unpacked = unpackOrForget(row.readings);
      for (const { name, upgrade } of this.#probes) {
        const last = unpacked.readings[name]?.last;
        if (last && upgrade) last.value = upgrade(last.value);
      }
      this.#remember(row, unpacked);
      found.set(row.nodeId, unpacked.readings);
    }
    return found;
  }

  #remember({ nodeId, version }: Versioned, { readings, size, sharedFrames }: Unpacked & Partial<Packed>): void {
    this.#kept.set(nodeId, { version, readings, sharedFrames }, { size });
  }
}

/** The next poll replaces a row that is damaged, which it could not if loading it failed. */
function unpackOrForget(bytes: Uint8Array | null): Unpacked {
  try {
    return unpack(bytes ?? new Uint8Array());
  } catch (error) {
    logFailure("Unpacking a node's last poll", error);
    return unpack(new Uint8Array());
  }
}
