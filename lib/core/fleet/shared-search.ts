import type { WatchedNode } from "./watched-node";

const MOST_KEPT = 200;

/**
 * Lets viewers share one search of the JVMs. An answer serves until any of the nodes is polled again, so a thousand
 * pages showing the same search cost the JVM what one does. An action ends in a poll, so nobody sees past their own write.
 */
export class SharedSearch<T> {
  readonly #answers = new Map<string, { polls: string; answer: Promise<T> }>();

  get(nodes: readonly WatchedNode[], question: unknown, search: () => Promise<T>): Promise<T> {
    const key = JSON.stringify([nodes.map(({ id }) => id), question]);
    const polls = nodes.map(({ status, answeredAt }) => `${status} ${answeredAt?.getTime()}`).join();
    const kept = this.#answers.get(key);
    if (kept?.polls === polls) return kept.answer;

    const answer = search();
    this.#answers.delete(key);
    this.#answers.set(key, { polls, answer });
    const [oldest] = this.#answers.keys();
    if (this.#answers.size > MOST_KEPT && oldest !== undefined) this.#answers.delete(oldest);
    return answer;
  }
}
