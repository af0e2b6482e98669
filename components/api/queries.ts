import {
  type Query as CachedQuery,
  keepPreviousData,
  type QueryClient,
  type UseMutationResult,
  type UseQueryResult,
  useMutation,
  useQuery,
  useQueryClient,
} from "@tanstack/react-query";
import type { ApiRequest, ApiResponse, ApiRoute } from "@/lib/api";
import { type ApiError, callApi } from "./client";
import { leastRestOf, paced } from "./pace";

// The only module that knows query keys. A key is the route, its request and its liveness. Without the last, a
// reader that needs no updates would stop those of another reader of the same route.

export type Query<R extends ApiRoute> = UseQueryResult<ApiResponse<R>, ApiError>;

/** When to read again: at every change that the console reports, only after this page's own writes, or never. */
type Liveness = boolean | "after-writes";

/** Reads a route, and keeps it current. */
export function useApi<R extends ApiRoute & `GET ${string}`>(
  route: R,
  request: ApiRequest<R>,
  { live = true, enabled = true }: { live?: Liveness; enabled?: boolean } = {},
): Query<R> {
  return useQuery<ApiResponse<R>, ApiError>({
    queryKey: [route, request, live],
    queryFn: ({ signal }) => callApi(route, request, signal),
    placeholderData: keepPreviousData,
    enabled,
    meta: { live },
  });
}

export function useWrite<R extends ApiRoute>(route: R): UseMutationResult<ApiResponse<R>, ApiError, ApiRequest<R>> {
  const client = useQueryClient();
  return useMutation<ApiResponse<R>, ApiError, ApiRequest<R>>({
    mutationFn: (request) => callApi(route, request),
    onSuccess: () => refresh(client),
  });
}

/** Reads again at once all that is on the page. */
export function refresh(client: QueryClient): void {
  // Cancelling would starve a read that takes longer than the time between two calls.
  client.invalidateQueries({ predicate: ({ meta }) => meta?.live !== false }, { cancelRefetch: false });
}

const pacers = new WeakMap<CachedQuery, () => void>();

/** Has what is on the page about these apps, and all that is about no one app, read again, each at its own pace. */
export function noteChanges(client: QueryClient, apps: (string | null)[]): void {
  for (const query of client.getQueryCache().findAll({ predicate: ({ meta }) => meta?.live === true })) {
    const { queryKey } = query;
    const [route, { app }] = queryKey as [ApiRoute, { app?: string }];
    if (app !== undefined && !apps.includes(app) && !apps.includes(null)) continue;
    const readAgain =
      pacers.get(query) ??
      paced(
        () => client.invalidateQueries({ queryKey, exact: true }, { cancelRefetch: false }),
        leastRestOf(route, app),
      );
    pacers.set(query, readAgain);
    readAgain();
  }
}
