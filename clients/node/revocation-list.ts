// Follows Beandeck's revocation feed in a Node.js API. It has no dependencies, so you can copy this file into your project.

import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

export interface FeedOptions {
  /** The issuer, followed by `/oauth2/revocations`. */
  url: string;
  /** Any client of the authorization server that has a secret. */
  clientId: string;
  clientSecret: string;
  /** How the console lists this process. By default its host and process id. */
  name?: string;
  /** How long the feed may be unreachable before the list counts as stale. By default 30 seconds. */
  maxStalenessMs?: number;
  /** Called when the feed starts to fail. By default this prints a warning. */
  onError?(error: Error): void;
}

/** `unknown` means that the list is stale. Answer 503 to that, unless you would rather accept a revoked JWT. */
export type Verdict = "not-revoked" | "revoked" | "unknown";

interface Page {
  cursor: string;
  revoked: { hash: string; exp: number | null }[];
}

const MAX_WAIT_SECONDS = 10;
const NETWORK_TIMEOUT_MS = 5_000;
const RETRY_MS = 500;
/** The server lists a JWT for this long after it expires. Do not allow more when you verify one. */
const CLOCK_SKEW_SECONDS = 60;
const PURGE_EVERY_MS = 60_000;

export class RevocationList {
  /** Resolves when the feed has been asked once, whether or not it answered. */
  readonly ready: Promise<void>;
  readonly #options: FeedOptions;
  readonly #maxStalenessMs: number;
  readonly #expiryByHash = new Map<string, number>();
  readonly #closing = new AbortController();
  #cursor = "";
  #failing = false;
  #currentAt = Number.NEGATIVE_INFINITY;
  #purgedAt = 0;

  constructor(options: FeedOptions) {
    this.#options = options;
    this.#maxStalenessMs = options.maxStalenessMs ?? 30_000;
    if (!URL.canParse(options.url)) throw new TypeError("The revocation feed's url is not a URL.");
    if (!(this.#maxStalenessMs >= 3_000)) throw new RangeError("maxStalenessMs must be at least 3000.");
    this.ready = this.#poll();
    void this.ready.then(() => this.#keepPolling());
  }

  /** Makes no request. Verify the JWT's signature and expiry first. */
  check(jwt: string): Verdict {
    // The signature is left out, because its holder can encode it in several ways.
    const hash = createHash("sha256")
      .update(jwt.slice(0, jwt.lastIndexOf(".")))
      .digest("hex")
      .slice(0, 32);
    if (this.#expiryByHash.has(hash)) return "revoked";
    return performance.now() - this.#currentAt > this.#maxStalenessMs ? "unknown" : "not-revoked";
  }

  close(): void {
    this.#closing.abort();
  }

  async #keepPolling(): Promise<void> {
    while (!this.#closing.signal.aborted) {
      if (this.#failing) await sleep(RETRY_MS);
      await this.#poll();
    }
  }

  async #poll(): Promise<void> {
    try {
      this.#accept(await this.#fetchPage());
      this.#failing = false;
    } catch (cause) {
      const isNew = !this.#failing && !this.#closing.signal.aborted;
      this.#failing = true;
      const { onError = process.emitWarning } = this.#options;
      if (isNew) onError(new Error(`Cannot read the revocation feed: ${cause}`, { cause }));
    }
  }

  async #fetchPage(): Promise<Page> {
    const { url, clientId, clientSecret, name = `${hostname()}:${process.pid}` } = this.#options;
    // A third of the limit, so that one lost answer does not make the list stale.
    const wait = this.#failing ? 0 : Math.min(MAX_WAIT_SECONDS, Math.floor(this.#maxStalenessMs / 3_000));
    const query = new URLSearchParams({ cursor: this.#cursor, wait: String(wait), name: name.slice(-100) });
    const response = await fetch(`${url}?${query}`, {
      headers: {
        authorization: `Basic ${btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`)}`,
      },
      redirect: "error",
      signal: AbortSignal.any([this.#closing.signal, AbortSignal.timeout(wait * 1000 + NETWORK_TIMEOUT_MS)]),
    });
    const body = await response.text();
    if (!response.ok)
      throw new Error(
        response.status === 401 ? "the client id or secret was rejected" : `it returned HTTP ${response.status}`,
      );
    const page: Partial<Page> | null = JSON.parse(body);
    if (typeof page?.cursor !== "string" || !Array.isArray(page.revoked))
      throw new Error("the response is not a revocation list");
    return { cursor: page.cursor, revoked: page.revoked };
  }

  /** Entries only ever expire, so a revocation stays even if the server loses its ledger. */
  #accept({ cursor, revoked }: Page): void {
    for (const { hash, exp } of revoked) this.#expiryByHash.set(hash, exp ?? Number.POSITIVE_INFINITY);
    this.#cursor = cursor;
    this.#currentAt = performance.now();
    if (this.#currentAt - this.#purgedAt < PURGE_EVERY_MS) return;
    this.#purgedAt = this.#currentAt;
    for (const [hash, exp] of this.#expiryByHash) {
      if (exp + CLOCK_SKEW_SECONDS < Date.now() / 1000) this.#expiryByHash.delete(hash);
    }
  }
}
