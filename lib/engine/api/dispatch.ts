import { isDeepStrictEqual } from "node:util";
import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import { databaseProblemBehind } from "@/lib/base/db/health";
import type { ReadLimiter } from "@/lib/base/http/concurrent-reads";
import { type Problem, problem, problemResponse, validate } from "@/lib/base/http/problem";
import type { RateLimit } from "@/lib/base/http/rate-limit";
import { CROSS_SITE, isCrossSite, jsonBodyOf, matchPath, queryOf } from "@/lib/base/http/request";
import { logFailure } from "@/lib/base/log";
import type { AnyEndpoint } from "@/lib/engine/contracts/endpoint";
import { requestSeconds } from "@/lib/engine/contracts/own-metrics";
import type { Identify } from "@/lib/engine/contracts/permission";
import { nameOf, READ_ONLY, SOME_APP, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { JsonAnswer, type SharedReads } from "./shared-reads";

export interface Api {
  services: Services;
  endpoints: readonly AnyEndpoint[];
  identify: Identify;
  limit?: RateLimit;
  limitRead?: ReadLimiter;
  shared?: SharedReads;
}

/** All of a request that the dispatcher reads. */
export type ApiRequest = Request | Pick<Request, "url" | "headers" | "method">;

/** Only a read may come as less than a whole `Request`. */
function isWrite(request: ApiRequest): request is Request {
  return request.method !== "GET";
}

/** No cache may keep an answer, so a page sends the `If-None-Match` itself. */
export function headersFor({ etag }: JsonAnswer): Record<string, string> {
  return { "content-type": "application/json", "cache-control": "no-store", etag };
}

/** The one way into the API: identify, find the endpoint, authorise, validate, handle. */
export async function dispatch(api: Api, request: Request, path: string): Promise<Response> {
  const answer = await answerTo(api, request, path);
  if (answer instanceof Response) return answer;
  const isKnown = answer.isKnownTo(request.headers);
  return new Response(isKnown ? null : answer.body, { status: isKnown ? 304 : 200, headers: headersFor(answer) });
}

/** The same before a read's answer is made a `Response`. */
export async function answerTo(api: Api, request: ApiRequest, path: string): Promise<Response | JsonAnswer> {
  const timed = requestSeconds.startTimer();
  const answer = await respondOrExplain(api, request, path);
  timed({ status: answer instanceof Response ? answer.status : answer.isKnownTo(request.headers) ? 304 : 200 });
  return answer;
}

async function respondOrExplain(api: Api, request: ApiRequest, path: string): Promise<Response | JsonAnswer> {
  try {
    return (await respond(api, request, path)).match(
      (response) => response,
      (refusal) => problemResponse(refusal, refusal.status === 401 ? { "www-authenticate": "Bearer" } : {}),
    );
  } catch (error) {
    return failureResponse(api.services.db, `${request.method} ${path}`, error);
  }
}

export async function failureResponse(db: Database, what: string, error: unknown): Promise<Response> {
  logFailure(what, error);
  const cause = await databaseProblemBehind(db, error);
  return problemResponse(
    cause ? problem(503, cause) : problem(500, "The console failed to answer. Its log has the cause."),
  );
}

async function respond(
  { services, endpoints, identify, limit, limitRead = (work) => work(), shared }: Api,
  request: ApiRequest,
  path: string,
): Promise<Result<Response | JsonAnswer, Problem>> {
  const actor = await identify(request.headers);
  if (!actor) return err(problem(401, "Sign in, or send a valid API token as `Authorization: Bearer`."));
  const waitSeconds = limit?.(`${actor.userId} ${actor.token ?? ""}`);
  if (waitSeconds) {
    const refusal = problem(429, `Too many requests from ${nameOf(actor)}. Wait ${waitSeconds} s.`);
    return ok(problemResponse(refusal, { "retry-after": String(waitSeconds) }));
  }
  if (isWrite(request) && isCrossSite(request, services.settings.url)) return err(CROSS_SITE);

  const found = findEndpoint(endpoints, request.method, path);
  if (found.isErr()) return err(found.error);
  const { endpoint, params } = found.value;
  const app = params.app ?? (endpoint.keepsToApps ? SOME_APP : null);
  const denied = whyDenied(actor, endpoint.role, app);
  if (denied) return err(problem(403, denied));
  if (isWrite(request) && !endpoint.changesNothing && services.settings.readOnly) return err(problem(403, READ_ONLY));

  const url = new URL(request.url);
  const query = endpoint.query ? validate(endpoint.query, queryOf(url)) : ok(undefined);
  if (query.isErr()) return err(query.error);
  const schema = endpoint.body;
  const body =
    schema && isWrite(request) ? (await jsonBodyOf(request)).andThen((json) => validate(schema, json)) : ok(undefined);
  if (body.isErr()) return err(body.error);

  async function stillAllowed(): Promise<boolean> {
    const current = await identify(request.headers);
    return isDeepStrictEqual(current?.grants, actor?.grants);
  }

  const call = {
    services,
    actor,
    params,
    query: query.value,
    body: body.value,
    headers: request.headers,
    stillAllowed,
  };
  // Parsing drops what the schema does not name, so a field cannot reach a caller by accident.
  const asJson = (value: unknown): JsonAnswer => new JsonAnswer(endpoint.response.parse(value));
  if (isWrite(request)) {
    const init = { status: endpoint.status, headers: { "cache-control": "no-store" } };
    try {
      return (await endpoint.handle(call)).map((value) =>
        value instanceof Response ? value : Response.json(endpoint.response.parse(value), init),
      );
    } finally {
      if (!endpoint.changesNothing) shared?.forgetAll();
    }
  }
  const read = (): Promise<Result<unknown, Problem>> => limitRead(async () => endpoint.handle(call));
  if (!shared || !isShared(endpoint, url))
    return (await read()).map((value) => (value instanceof Response ? value : asJson(value)));
  return shared.get(params.app, JSON.stringify([path, url.search, actor.grants]), async () =>
    (await read()).map(asJson),
  );
}

export function isShared({ shared, query }: AnyEndpoint, url: URL): boolean {
  return (
    shared ?? (query instanceof z.ZodObject && "shared" in query.shape && url.searchParams.get("shared") === "true")
  );
}

export function findEndpoint(
  endpoints: readonly AnyEndpoint[],
  method: string,
  path: string,
): Result<{ endpoint: AnyEndpoint; params: Record<string, string> }, Problem> {
  const methods: string[] = [];
  for (const endpoint of endpoints) {
    const [accepts = "", pattern = ""] = endpoint.route.split(" ");
    const params = matchPath(pattern, path);
    if (params && accepts === method) return ok({ endpoint, params });
    if (params) methods.push(accepts);
  }
  return err(
    methods.length > 0
      ? problem(405, `${path} takes ${methods.join(" or ")}, not ${method}.`)
      : problem(404, `There is no route ${path}. /api/v1/openapi.json lists them.`),
  );
}
