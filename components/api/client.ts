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
  const response = await fetch(path, {
    method,
    signal,
    ...(body === undefined ? {} : { headers: { "content-type": "application/json" }, body: JSON.stringify(body) }),
  }).catch(() => undefined);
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
  return json as ApiResponse<R>;
}
