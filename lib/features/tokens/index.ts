import { endpoint } from "@/lib/engine/contracts/endpoint";
import { freshRowsOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { accountEndpoints, clientProbe } from "./accounts";
import { createLedger } from "./actions/create-ledger";
import { revokeTokens } from "./actions/revoke";
import { activityOf, freshServices, TokenActivity } from "./activity";
import { revealClaim, tokenEndpoint } from "./claims/preview";
import { rulesEndpoint, setClaimRules } from "./claims/rules";
import { sampleEndpoint } from "./claims/sample";
import { tokenFindings } from "./findings";
import { searchEndpoint } from "./ledger/search";
import { lifetimeFindings } from "./lifetimes";
import { tokenProbe } from "./probe";

export const tokens = {
  probes: [tokenProbe, clientProbe],
  actions: [revokeTokens, createLedger, revealClaim, setClaimRules],
  findings: (nodes) => [...tokenFindings(freshServices(nodes)), ...lifetimeFindings(freshRowsOf(nodes, clientProbe))],
  endpoints: [
    searchEndpoint,
    tokenEndpoint,
    ...accountEndpoints,
    rulesEndpoint,
    sampleEndpoint,
    endpoint({
      route: "GET /apps/{app}/token-activity",
      summary: "Counts by client and grant, the resource servers that follow revocations, and each node's ledger",
      role: "viewer",
      response: TokenActivity,
      handle: ({ services, params }) => loadApp(services, params.app).map(activityOf),
    }),
  ],
} as const satisfies Feature;
