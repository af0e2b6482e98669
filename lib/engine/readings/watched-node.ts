import { z } from "zod";
import type { Node, NodeState } from "@/lib/base/db/generated/client";
import { READ_TIMEOUT_MS } from "@/lib/base/jolokia/jvm";
import type { Probe, StoredReadings } from "./probe";

/** `pending` is a node that has not been polled lately: it is new, or the console has just started. */
export const NodeStatus = z.enum(["up", "unreachable", "pending"]);
export type NodeStatus = z.infer<typeof NodeStatus>;

export type Reading<T> =
  | { state: "fresh"; value: T; at: number }
  | { state: "stale"; value: T; at: number; reason: string }
  | { state: "unreachable"; reason: string }
  | { state: "unsupported"; reason: string };

export const WAITING = "Waiting for the next poll.";

/** All of a node's state but the readings, which are large and come from the `ReadingStore`. */
export const POLL_STATE = { select: { polledAt: true, answeredAt: true, problem: true, version: true } } as const;

export type PolledNode = Pick<Node, "id" | "app" | "name"> & {
  state: Pick<NodeState, keyof typeof POLL_STATE.select> | null;
};

/** A node as its last poll left it. */
export class WatchedNode {
  readonly id: number;
  readonly app: string;
  readonly name: string;
  readonly status: NodeStatus;
  /** Why the node is unreachable. */
  readonly problem: string | undefined;
  readonly answeredAt: Date | undefined;
  readonly loadedAt: number;
  readonly #readings: StoredReadings;

  constructor({ id, app, name, state }: PolledNode, readings: StoredReadings, pollMs: number, now: number) {
    const current = state?.polledAt != null && now - state.polledAt.getTime() <= 2 * pollMs + READ_TIMEOUT_MS;
    this.id = id;
    this.app = app;
    this.name = name;
    this.problem = (current && state.problem) || undefined;
    this.status = !current ? "pending" : this.problem ? "unreachable" : "up";
    this.answeredAt = state?.answeredAt ?? undefined;
    this.loadedAt = now;
    this.#readings = readings;
  }

  read<T>(probe: Probe<T>): Reading<T> {
    const { last, problem } = this.#readings[probe.name] ?? {};
    if (problem?.unsupported) return { state: "unsupported", reason: problem.reason };
    const waiting = this.status === "pending" || !last ? WAITING : undefined;
    const reason = this.problem ?? problem?.reason ?? waiting;
    if (!last) return { state: "unreachable", reason: reason ?? "" };
    // Only this probe writes under its name, and what it wrote had been parsed.
    const value = last.value as T;
    return reason === undefined
      ? { state: "fresh", value, at: last.at }
      : { state: "stale", value, at: last.at, reason };
  }
}
