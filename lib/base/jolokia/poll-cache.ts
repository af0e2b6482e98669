/** For so many polls after a start or a redeployment, MBeans may appear at any moment. */
export const WARM_UP_POLLS = 24;
/** After that, a pattern is searched again once in this many polls. */
export const POLLS_PER_SEARCH = 6;

interface Matched {
  /** Undefined for no match. */
  name: string | undefined;
  since: number;
  lastAsked: number;
}

/**
 * What the polls of one JVM have learnt, by which the next asks for less. It is never stored: a console without it
 * asks for everything.
 */
export class PollCache {
  readonly #matched = new Map<string, Matched>();
  readonly #kept = new Map<string, unknown>();
  #poll = 0;

  beginPoll(): void {
    this.#poll++;
  }

  clear(): void {
    this.#matched.clear();
    this.#kept.clear();
  }

  /**
   * What this poll may take a pattern to match, if that is one MBean or none. Matching walks every MBean of the
   * domain, and finding none costs an exception, as it does for most of the pools and providers that the console knows.
   */
  cachedMatch(pattern: string): Pick<Matched, "name"> | undefined {
    const matched = this.#matched.get(pattern);
    if (!matched || this.#poll - matched.since < WARM_UP_POLLS) return undefined;
    // By rounds that all patterns share, so that MBeans which appear together are found together.
    return roundOf(matched.lastAsked) === roundOf(this.#poll) ? matched : undefined;
  }

  storeMatches(pattern: string, [name, ...others]: string[]): void {
    const before = this.#matched.get(pattern);
    const since = before && before.name === name ? before.since : this.#poll;
    if (others.length > 0) this.#matched.delete(pattern);
    else this.#matched.set(pattern, { name, since, lastAsked: this.#poll });
  }

  /** The value under a key, which only one reader uses. */
  getOrCreate<T>(key: string, initial: () => T): T {
    if (!this.#kept.has(key)) this.#kept.set(key, initial());
    return this.#kept.get(key) as T;
  }
}

function roundOf(poll: number): number {
  return Math.floor(poll / POLLS_PER_SEARCH);
}
