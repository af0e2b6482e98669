import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Database } from "@/lib/base/db/client";

const MAX_KEYS_KEPT = 500_000;

/** Names the cells of a row of history. A layout never changes, so what is remembered of one stays true. */
export class Layouts {
  readonly #db: Database;
  readonly #keysById = new LRUCache<number, string[]>({
    maxSize: MAX_KEYS_KEPT,
    sizeCalculation: (keys) => keys.length + 1,
  });
  readonly #latestOfNode = new LRUCache<number, number>({ max: 20_000 });

  constructor(db: Database) {
    this.#db = db;
  }

  /** A node nearly always has the layout of its last poll, which saves hashing all its keys. */
  async idFor(nodeId: number, keys: string[]): Promise<number> {
    const latest = this.#latestOfNode.get(nodeId) ?? 0;
    const known = this.#keysById.get(latest);
    if (known?.length === keys.length && known.every((key, position) => key === keys[position])) return latest;

    const hash = createHash("sha256").update(keys.join("\n")).digest("hex");
    const id = (await this.#find(hash)) ?? (await this.#create(hash, keys));
    if (!this.#keysById.has(id)) this.#keysById.set(id, keys);
    this.#latestOfNode.set(nodeId, id);
    return id;
  }

  async #find(hash: string): Promise<number | undefined> {
    return (await this.#db.seriesLayout.findUnique({ where: { hash }, select: { id: true } }))?.id;
  }

  async #create(hash: string, keys: string[]): Promise<number> {
    const [{ id }] = await this.#db.$queryRaw<[{ id: number }]>`
      INSERT INTO "SeriesLayout" (hash, keys) VALUES (${hash}, ${keys}::text[])
      ON CONFLICT (hash) DO UPDATE SET hash = excluded.hash RETURNING id`;
    return id;
  }

  async keysOf(id: number): Promise<string[]> {
    const keys = this.#keysById.get(id) ?? (await this.#db.seriesLayout.findUniqueOrThrow({ where: { id } })).keys;
    this.#keysById.set(id, keys);
    return keys;
  }
}
