import { err, ok, type Result } from "neverthrow";
import { request } from "undici";
import { z } from "zod";
import { parseBoundedJson } from "@/lib/base/values/bounded-json";
import { dialsIn } from "./address";
import { askAgent } from "./dial-in";
import { dispatcherFor, type Tls } from "./dispatcher";
import { withExactLongs } from "./exact-longs";
import { describeHttpStatus, describeNetworkError, type Failure, failure } from "./failure";
import { withOrigin } from "./origin-header";
import { asciiJson, decodeAnswer } from "./wire-text";

export interface JvmAddress extends Tls {
  url: string;
  user?: string | null;
  password?: string | null;
  token?: string | null;
  /** Sent as `Origin`, for an agent whose policy lists the origins that it allows. */
  originHeader?: string | null;
}

export type JolokiaRequest = { config?: Record<string, string | number | boolean> } & (
  | { type: "version" }
  | { type: "search"; mbean: string }
  | { type: "list"; path: string }
  | { type: "read"; mbean: string; attribute?: string | readonly string[] }
  | { type: "write"; mbean: string; attribute: string; value: unknown }
  | { type: "exec"; mbean: string; operation: string; arguments: readonly unknown[] }
);

export type Answer = Result<unknown, Failure>;

export interface Exchanged {
  answers: Answer[];
  /** The JVM's clock as it answered, to the second. */
  clockMs: number | undefined;
}

/** Only the status must be right, so that one odd item does not cost the others. */
const Item = z.object({
  status: z.number(),
  value: z.unknown().optional(),
  error: z.string().nullish().catch(undefined),
  timestamp: z.number().optional().catch(undefined),
});

const Items = z.array(Item);

/** One HTTP exchange. The outer result is the exchange's; inside, each request has its own. */
export async function exchange(
  address: JvmAddress,
  requests: readonly JolokiaRequest[],
  timeoutMs: number,
): Promise<Result<Exchanged, Failure>> {
  if (dialsIn(address))
    return (await askAgent(address.url, asciiJson(requests), timeoutMs)).andThen((body) =>
      parseAnswers(body, requests, { host: "The JVM" }),
    );
  return withOrigin(address, (origin) => post(address, origin, requests, timeoutMs));
}

async function post(
  address: JvmAddress,
  origin: string | undefined,
  requests: readonly JolokiaRequest[],
  timeoutMs: number,
): Promise<Result<Exchanged, Failure>> {
  const url = new URL(address.url);
  url.search = "includeRequest=false&includeStackTrace=false";
  let status: number;
  let body: string;
  try {
    const response = await request(url, {
      dispatcher: dispatcherFor(address),
      method: "POST",
      headers: {
        "content-type": "application/json; charset=utf-8",
        ...(origin && { origin }),
        ...authorization(address),
      },
      body: asciiJson(requests),
      signal: AbortSignal.timeout(timeoutMs),
    });
    status = response.statusCode;
    body = decodeAnswer(await response.body.arrayBuffer(), String(response.headers["content-type"]));
  } catch (error) {
    return err(describeNetworkError(error, url, timeoutMs));
  }
  if (status === 400) return err(failure("refused", `The agent rejected the request: ${body.trim().slice(0, 300)}`));
  if (status !== 200) return err(describeHttpStatus(status, url, credentialsOf(address)));
  return parseAnswers(body, requests, url);
}

function authorization({ user, password, token }: JvmAddress): Record<string, string> {
  if (token) return { authorization: `Bearer ${token}` };
  return user ? { authorization: `Basic ${Buffer.from(`${user}:${password ?? ""}`).toString("base64")}` } : {};
}

function credentialsOf({ user, token, clientCert }: JvmAddress): string | undefined {
  if (token) return "bearer token";
  if (user) return "user name and password";
  return clientCert ? "client certificate, or wants a password too" : undefined;
}

function parseAnswers(
  body: string,
  requests: readonly JolokiaRequest[],
  url: Pick<URL, "host">,
): Result<Exchanged, Failure> {
  const parsed = parseBoundedJson(body);
  if (parsed.isErr()) {
    const hint = parsed.error.startsWith("JSON") ? "" : " Is this the Jolokia agent's address?";
    return err(failure("no-answer", `${url.host} answered with ${parsed.error}.${hint}`));
  }
  const json = parsed.value;
  const items = Items.safeParse(json);
  if (items.data?.length === requests.length) {
    const exact = (index: number): boolean => requests[index]?.config?.serializeLong === "string";
    const seconds = items.data[0]?.timestamp;
    return ok({ answers: withExactLongs(items.data, body, exact).map(toAnswer), clockMs: seconds && seconds * 1000 });
  }

  // An agent that refuses the caller answers once for the whole call.
  const refusal = Item.safeParse(json).data?.error;
  if (refusal)
    return err(failure("unreachable", `The agent at ${url.host} refused this console: ${refusal.slice(0, 500)}`));
  return err(failure("no-answer", `${url.host} answered with JSON that is not Jolokia's.`));
}

function toAnswer({ status, value, error }: z.infer<typeof Item>): Answer {
  if (status === 200) return ok(value ?? null);
  const reason = (error ?? `Status ${status}`).slice(0, 500);
  if (status === 403) return err(failure("refused", `The agent's access policy forbids this: ${reason}`));
  return err(failure(status === 404 ? "missing" : "refused", reason));
}
