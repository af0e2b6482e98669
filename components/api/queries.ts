import {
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

// The only module that knows query keys. A key is the route and its request.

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
    queryKey: [route, request],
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

/** Reads again what is on the page about these apps, and all that is about no one app. Without `apps`, everything. */
export function refresh(client: QueryClient, apps?: (string | null)[]): void {
  client.invalidateQueries(
    {
      predicate: ({ queryKey: [, request], meta }) => {
        const { app } = request as { app?: string };
        if (!apps) return meta?.live !== false;
        return meta?.live === true && (app === undefined || apps.includes(app) || apps.includes(null));
      },
    },
    // Cancelling would starve a read that takes longer than the time between two changes.
    { cancelRefetch: false },
  );
}
