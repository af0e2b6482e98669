import { err, ok, type Result } from "neverthrow";
import { type Failure, failure } from "./failure";

const NOT_ALLOWED = /Origin .* is not allowed to call this agent/;
const SECURE_OVER_HTTP = /Secure origin .* should not be processed over HTTP/;
const MOST_REMEMBERED = 10_000;

/** The URLs of agents that have refused a request without an origin. Forgetting one costs a single request. */
const strictAgents = new Set<string>();

export function parseOrigin(text: string): Result<string, string> {
  const origin = text.trim().replace(/\/$/, "");
  return /^https?:\/\/([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.test(origin)
    ? ok(origin)
    : err("must be a scheme and a host without a path, such as http://localhost");
}

/**
 * Sends a request with the `Origin` header that the agent needs. Unless one is configured, only an agent with
 * `<strict-checking/>` gets one, because a CORS filter in front of any other may refuse an origin that it does not know.
 */
export async function withOrigin<T>(
  { url, originHeader }: { url: string; originHeader?: string | null },
  send: (origin: string | undefined) => Promise<Result<T, Failure>>,
): Promise<Result<T, Failure>> {
  if (!originHeader && !strictAgents.has(url)) {
    const plain = await send(undefined);
    // Jolokia checks the origin before it runs anything, so even a write can be sent again.
    if (!refusesOrigin(plain)) return plain;
  }
  // Never https, which Jolokia refuses when a proxy in front of it has ended the TLS.
  const origin = originHeader ?? `http://${new URL(url).host}`;
  const answer = await send(origin);
  if (!originHeader) remember(url, answer.isOk());
  return answer.mapErr((cause) => explain(cause, url, origin));
}

function refusesOrigin(answer: Result<unknown, Failure>): boolean {
  return answer.isErr() && answer.error.kind === "unreachable" && NOT_ALLOWED.test(answer.error.reason);
}

function remember(url: string, isStrict: boolean): void {
  if (strictAgents.size >= MOST_REMEMBERED) strictAgents.clear();
  if (isStrict) strictAgents.add(url);
  else strictAgents.delete(url);
}

function explain(cause: Failure, url: string, origin: string): Failure {
  const refusal = (fix: string): Failure =>
    failure("unreachable", `The agent at ${new URL(url).host} refuses the origin ${origin}. ${fix}`);
  if (cause.kind !== "unreachable") return cause;
  if (SECURE_OVER_HTTP.test(cause.reason))
    return refusal(
      "Jolokia takes no https origin over plain HTTP. Set the Origin header to an http origin, or add <ignore-scheme/> to <cors> in its policy.",
    );
  if (NOT_ALLOWED.test(cause.reason))
    return refusal("Set the Origin header to one that <allow-origin> lists in its policy, or add this one there.");
  return cause;
}
