import { LRUCache } from "lru-cache";

// The feed is a view, and the caches get every change whether it is listed or not. So a console stores at most about
// 250 events and 20 batches a second, shared by the nodes that have any, however fast the databases are written.

const MS_PER_BATCH = 50;
const MS_PER_EVENT = 4;
const EVENTS_PER_ROUND = 2_000;
const MIN_EVENTS = 5;
const MAX_EVENTS = 100;

export class FeedBudget {
  readonly #busyNodes = new LRUCache<number, true>({ ttl: 60_000, ttlAutopurge: true });

  /** The node has had events since its feed was last read. */
  noteBusy(nodeId: number): void {
    this.#busyNodes.set(nodeId, true);
  }

  /** The most events to take from a node at once. */
  limit(): number {
    return Math.min(MAX_EVENTS, Math.max(MIN_EVENTS, Math.floor(EVENTS_PER_ROUND / (this.#busyNodes.size || 1))));
  }

  /** How long a node's feed is left alone after so many of its events were taken. */
  pauseMs(events: number): number {
    return events === 0 ? 0 : this.#busyNodes.size * (MS_PER_BATCH + MS_PER_EVENT * events);
  }
}
