import { LRUCache } from "lru-cache";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";

/**
 * Lets viewers share one search of the JVMs. An answer serves until any of the nodes is polled again, so a thousand
 * pages showing the same search cost the JVM what one does. An action ends in a poll, so nobody sees past their own write.
 */
export class SharedAnswers<T> {
  readonly #answers = new LRUCache<string, { statuses: string; polls: number[]; answer: Promise<T> }>({ max: 200 });

  get(nodes: readonly WatchedNode[], question: unknown, search: () => Promise<T>): Promise<T> {
    const key = JSON.stringify([nodes.map(({ id }) => id), question]);
    const statuses = nodes.map(({ status }) => status).join();
    const polls = nodes.map(({ answeredAt }) => answeredAt?.getTime() ?? 0);
    const kept = this.#answers.get(key);
    // A request that loaded the nodes just before a poll may get here after one that loaded them just after it.
    if (kept?.statuses === statuses && kept.polls.every((at, index) => at >= (polls[index] ?? 0))) return kept.answer;

    const answer = search();
    this.#answers.set(key, { statuses, polls, answer });
    return answer;
  }
}
