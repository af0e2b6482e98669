import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Result } from "neverthrow";
import type { Problem } from "@/lib/base/http/problem";
import type { Services } from "@/lib/engine/contracts/services";

const MAX_BYTES = 32 * 1024 * 1024;
/** In a large app some node is always being polled, so an answer also lasts this many times as long as it took. */
const REUSE_PER_COMPUTE_TIME = 10;
const MAX_REUSE_MS = 1_000;

export class JsonAnswer {
  readonly body: Buffer<ArrayBuffer>;
  readonly etag: string;

  constructor(value: unknown) {
    this.body = Buffer.from(JSON.stringify(value));
    // Weak, because a proxy may compress the body.
    this.etag = `W/"${createHash("sha1").update(this.body).digest("base64url")}"`;
  }

  isKnownTo(headers: Headers): boolean {
    return headers.get("if-none-match")?.includes(this.etag.slice("W/".length)) ?? false;
  }
}

type Answer = Result<JsonAnswer, Problem>;

interface Entry {
  version: number;
  edits: number;
  startedAt: number;
  /** Until when it is used despite further polls. While it is being computed, that is for ever. */
  reusedUntil: number;
  answer: Promise<Answer>;
}

/** The answers that callers share. Each caller has been identified and authorised before it gets here. */
export class SharedReads {
  readonly #services: Services;
  readonly #entries = new LRUCache<string, Entry>({ max: 5_000, maxSize: MAX_BYTES });

  constructor(services: Services) {
    this.#services = services;
  }

  /** After a request that may have written something of which no page has to be told. */
  forgetAll(): void {
    this.#entries.clear();
  }

  /** `app` is undefined for an answer about all apps. The key holds all else that the answer depends on. */
  get(app: string | undefined, key: string, compute: () => Promise<Answer>): Promise<Answer> {
    const { changes, settings } = this.#services;
    const [now, version, known] = [performance.now(), changes.versionOf(app), this.#entries.get(key)];
    // Time alone changes an answer too, as when a node has not been polled for long.
    const isRecent = known && now - known.startedAt < settings.pollMs && known.edits === changes.edits;
    if (isRecent && (known.version === version || now < known.reusedUntil)) return known.answer;

    const entry: Entry = { version, edits: changes.edits, startedAt: now, reusedUntil: Infinity, answer: compute() };
    this.#entries.set(key, entry, { size: 1 });
    const settle = (answer?: Answer): void => {
      if (this.#entries.peek(key) !== entry) return;
      this.#entries.delete(key);
      if (!answer?.isOk()) return;
      const ended = performance.now();
      entry.reusedUntil = Math.min(now + MAX_REUSE_MS, ended + REUSE_PER_COMPUTE_TIME * (ended - now));
      this.#entries.set(key, entry, { size: answer.value.body.length });
    };
    entry.answer.then(settle, () => settle());
    return entry.answer;
  }
}
