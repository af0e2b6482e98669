import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { freshRowsOf } from "@/lib/core/fleet/survey";
import { endpoint } from "@/lib/core/http/endpoint";
import { accountEndpoints, clientProbe } from "./accounts";
import { activityOf, freshServices, TokenActivity } from "./activity";
import { revealClaim, tokenEndpoint } from "./claims";
import { tokenFindings } from "./findings";
import { lifetimeFindings } from "./lifetimes";
import { tokenProbe } from "./probe";
import { revokeTokens } from "./revoke";
import { ruleEndpoints, setClaimRules } from "./rules";
import { searchEndpoint } from "./search";

export const tokens = {
  probes: [tokenProbe, clientProbe],
  actions: [revokeTokens, revealClaim, setClaimRules],
  findings: (nodes) => [...tokenFindings(freshServices(nodes)), ...lifetimeFindings(freshRowsOf(nodes, clientProbe))],
  endpoints: [
    searchEndpoint,
    tokenEndpoint,
    ...accountEndpoints,
    ...ruleEndpoints,
    endpoint({
      route: "GET /apps/{app}/token-activity",
      summary: "Counts by client and grant, the resource servers that follow revocations, and each node's ledger",
      role: "viewer",
      response: TokenActivity,
      handle: ({ services, params }) => loadApp(services, params.app).map(activityOf),
    }),
  ],
} as const satisfies Feature;
