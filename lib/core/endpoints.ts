import { actionEndpoint } from "./actions/endpoint";
import { timedRevertEndpoints } from "./actions/timed-revert";
import { alertEndpoints } from "./alerts/endpoints";
import { auditEndpoints } from "./audit/endpoints";
import { apiTokenEndpoints } from "./auth/api-token-endpoints";
import { userEndpoints } from "./auth/user-endpoints";
import { settingEndpoints } from "./desired/endpoints";
import { actionsOf, type Feature } from "./feature";
import { findingEndpoints } from "./findings/endpoints";
import { agentDownloadEndpoint } from "./fleet/agent-download";
import { appEndpoints } from "./fleet/app-endpoints";
import { discoveryEndpoints } from "./fleet/discovery/endpoints";
import { nodeEndpoints } from "./fleet/node-endpoints";
import { registrationEndpoints } from "./fleet/registration";
import { historyEndpoints } from "./history/endpoints";
import { metricsEndpoints } from "./history/prometheus";
import type { AnyEndpoint } from "./http/endpoint";
import { openApiEndpoint } from "./http/openapi";
import { streamEndpoints } from "./live/stream";

export const coreEndpoints = [
  ...appEndpoints,
  ...findingEndpoints,
  ...nodeEndpoints,
  ...registrationEndpoints,
  agentDownloadEndpoint,
  ...discoveryEndpoints,
  ...historyEndpoints,
  ...settingEndpoints,
  ...timedRevertEndpoints,
  ...auditEndpoints,
  ...alertEndpoints,
  ...userEndpoints,
  ...apiTokenEndpoints,
  ...streamEndpoints,
  ...metricsEndpoints,
] as const;

export function allEndpoints(features: readonly Feature[]): AnyEndpoint[] {
  const all: AnyEndpoint[] = [
    ...coreEndpoints,
    ...features.flatMap((feature) => feature.endpoints),
    actionEndpoint(actionsOf(features)),
    openApiEndpoint(() => all),
  ];
  return all;
}
