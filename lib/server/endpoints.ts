import { actionEndpoint } from "@/lib/engine/actions/endpoint";
import type { Api } from "@/lib/engine/api/dispatch";
import { openApiEndpoint } from "@/lib/engine/api/openapi";
import { streamEndpoints } from "@/lib/engine/api/stream";
import { auditEndpoints } from "@/lib/engine/audit/endpoints";
import type { AnyEndpoint } from "@/lib/engine/contracts/endpoint";
import { historyEndpoints } from "@/lib/engine/history/endpoints";
import { metricsEndpoints } from "@/lib/engine/history/prometheus";
import { mcpEndpoint } from "@/lib/engine/mcp/endpoint";
import { apiTokenEndpoints } from "@/lib/services/accounts/api-token-endpoints";
import { userEndpoints } from "@/lib/services/accounts/user-endpoints";
import { alertEndpoints } from "@/lib/services/alerts/endpoints";
import { settingEndpoints } from "@/lib/services/desired-settings/endpoints";
import { timerEndpoints } from "@/lib/services/desired-settings/timers";
import { findingEndpoints } from "@/lib/services/findings/endpoints";
import type { Findings } from "@/lib/services/findings/findings";
import { agentDownloadEndpoint } from "@/lib/services/nodes/agent-download";
import { appEndpoints } from "@/lib/services/nodes/app-endpoints";
import { ticketEndpoint } from "@/lib/services/nodes/dial-in/credentials";
import { discoveryEndpoints } from "@/lib/services/nodes/discovery/endpoints";
import { nodeEndpoints } from "@/lib/services/nodes/node-endpoints";
import { registrationEndpoints } from "@/lib/services/nodes/registration";
import { actions, features } from "./features";

export const coreEndpoints = (findings: Findings) =>
  [
    ...appEndpoints(findings),
    ...findingEndpoints(findings),
    ...nodeEndpoints,
    ...registrationEndpoints,
    ticketEndpoint,
    agentDownloadEndpoint,
    ...discoveryEndpoints,
    ...historyEndpoints,
    ...settingEndpoints,
    ...timerEndpoints,
    ...auditEndpoints,
    ...alertEndpoints,
    ...userEndpoints,
    ...apiTokenEndpoints,
    ...streamEndpoints,
    ...metricsEndpoints,
  ] as const;

export function allEndpoints(findings: Findings, api: () => Api): AnyEndpoint[] {
  const all: AnyEndpoint[] = [
    ...coreEndpoints(findings),
    ...features.flatMap((feature) => feature.endpoints),
    actionEndpoint(actions),
    mcpEndpoint(api),
    openApiEndpoint(() => all),
  ];
  return all;
}
