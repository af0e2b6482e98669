import { err, type Result } from "neverthrow";
import { type Failure, failure } from "./failure";

/** Carries the JSON of Jolokia requests to an agent that has dialled in, and returns that of its answers. */
export type AgentRoute = (url: string, requests: string, timeoutMs: number) => Promise<Result<string, Failure>>;

export const NOT_CONNECTED = failure(
  "unreachable",
  "Its agent is not connected. The JVM has ended, or cannot reach the console.",
);

let route: AgentRoute = async () => err(NOT_CONNECTED);

/** Set once, when the console starts. */
export function routeToAgents(chosen: AgentRoute): void {
  route = chosen;
}

export const askAgent: AgentRoute = (url, requests, timeoutMs) => route(url, requests, timeoutMs);
