import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import { logFailure } from "@/lib/base/log";
import type { Services } from "@/lib/engine/contracts/services";

/** PostgreSQL takes 8,000 bytes in a notification. */
const PART_LENGTH = 7_800;
const CONTEXT = "mailbox";

/** Messages of any size from one replica to another, through the database, as replicas need no route to each other. */
export class Mailbox {
  readonly replicaId: string;
  readonly #services: Services;
  /** A transaction's notifications arrive together, so parts are left over only when the connection broke. */
  readonly #parts = new LRUCache<string, string[]>({ max: 16 });
  #handle: (message: string) => Promise<void> = async () => {};

  constructor(services: Services, replicaId: string) {
    this.#services = services;
    this.replicaId = replicaId;
  }

  get channel(): string {
    return channelOf(this.replicaId);
  }

  onMessage(handle: (message: string) => Promise<void>): void {
    this.#handle = handle;
  }

  /** Encrypted, since an answer may hold a revealed value, and the database may log its parameters. */
  async send(replicaId: string, message: string): Promise<void> {
    const [id, sealed] = [randomUUID(), this.#services.vault.encrypt(message, CONTEXT)];
    const count = Math.ceil(sealed.length / PART_LENGTH);
    const parts = Array.from(
      { length: count },
      (_, index) => `${id} ${count - index - 1} ${sealed.slice(index * PART_LENGTH, (index + 1) * PART_LENGTH)}`,
    );
    await this.#services.db.direct`SELECT pg_notify(${channelOf(replicaId)}, part) FROM unnest(${parts}::text[]) part`;
  }

  /** Takes each notification on this replica's channel. */
  receive(payload: string): void {
    const [id = "", remaining, part = ""] = payload.split(" ");
    const parts = this.#parts.get(id) ?? [];
    parts.push(part);
    this.#parts.set(id, parts);
    if (remaining !== "0") return;
    this.#parts.delete(id);
    const message = this.#services.vault.decrypt(parts.join(""), CONTEXT);
    if (message !== undefined)
      this.#handle(message).catch((error: unknown) => logFailure("Answering another console", error));
  }
}

function channelOf(replicaId: string): string {
  return `beandeck_${replicaId.replaceAll("-", "")}`;
}
