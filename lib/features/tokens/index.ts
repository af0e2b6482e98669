import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { SharedSearch } from "@/lib/core/fleet/shared-search";
import { surveyed } from "@/lib/core/fleet/survey";
import { endpoint } from "@/lib/core/http/endpoint";
import { tokenProbe } from "./probe";
import { revokeTokens } from "./revoke";
import { searchTokens, type TokenPage, TokenQuery, TokenView } from "./search";

const searches = new SharedSearch<TokenPage>();

export const tokens = {
  probes: [tokenProbe],
  actions: [revokeTokens],
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/tokens",
      summary: "Search the issued tokens, newest first. Their values are never known to the console",
      role: "viewer",
      query: TokenQuery,
      response: surveyed(TokenView),
      handle: ({ services, params, query }) =>
        loadApp(services, params.app).map((nodes) => {
          const search = (): Promise<TokenPage> => searchTokens(services, nodes, query);
          return query.shared ? searches.get(nodes, query, search) : search();
        }),
    }),
  ],
} as const satisfies Feature;
