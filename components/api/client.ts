import type { ApiRequest, ApiResponse, ApiRoute } from "@/lib/api";
import type { Problem } from "@/lib/base/http/problem";
import { addressOf } from "@/lib/base/http/route";

/** Left in the tab's storage for the sign-in form, which then says why it is shown. */
export const SIGN_IN_ENDED = "beandeck.sign-in-ended";

export class ApiError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

export async function callApi<R extends ApiRoute>(
  route: R,
  request: ApiRequest<R>,
  signal?: AbortSignal,
): Promise<ApiResponse<R>> {
  const { method, path, body } = addressOf(route, request);
  const known = method === "GET" ? lastAnswers.get(path) : undefined;
  const response = await fetch(path, {
    method,
    signal,
    ...(known ? { headers: { "if-none-match": known.etag } } : {}),
    ...(body === undefined ? {} : { headers: { "content-type": "application/json" }, body: JSON.stringify(body) }),
  }).catch(() => undefined);
  if (known && response?.status === 304) return known.json as ApiResponse<R>;
  const json: unknown = await response?.json().catch(() => undefined);

  // Signed out, every page is the sign-in form.
  if (response?.status === 401) {
    sessionStorage.setItem(SIGN_IN_ENDED, "yes");
    location.reload();
  }
  if (!response || json === undefined) {
    const unsure = method === "GET" ? "" : " The change may have been made: see the audit log before you try again.";
    throw new ApiError({
      status: response?.status ?? 0,
      title: "No answer",
      detail: `The console did not answer.${unsure}`,
    });
  }
  if (!response.ok) throw new ApiError(json as Problem);
  remember(path, response.headers.get("etag"), json);
  return json as ApiResponse<R>;
}

const MAX_REMEMBERED = 50;

/** In memory only, as the browser's own cache would keep them after a sign-out. */
const lastAnswers = new Map<string, { etag: string; json: unknown }>();

function remember(path: string, etag: string | null, json: unknown): void {
  lastAnswers.delete(path);
  if (etag) lastAnswers.set(path, { etag, json });
  for (const oldest of [...lastAnswers.keys()].slice(0, -MAX_REMEMBERED)) lastAnswers.delete(oldest);
}
