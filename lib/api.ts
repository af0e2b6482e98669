import type { z } from "zod";
import type { ActionEndpoint, ActionInput } from "./engine/actions/endpoint";
import type { OpenApiEndpoint } from "./engine/api/openapi";
import type { ParamsOf } from "./engine/contracts/endpoint";
import type { coreEndpoints } from "./server/endpoints";
import type { KnownFeature } from "./server/features";

// The API as the browser sees it: types alone, derived from the endpoints' own schemas.

type Action = Extract<KnownFeature, { actions: unknown }>["actions"][number];
type Endpoint =
  | ReturnType<typeof coreEndpoints>[number]
  | KnownFeature["endpoints"][number]
  | ActionEndpoint<Action>
  | OpenApiEndpoint;
type EndpointAt<R extends ApiRoute> = Extract<Endpoint, { route: R }>;

export type ApiRoute = Endpoint["route"];
export type ActionRequest = ActionInput<Action>;
export type ApiResponse<R extends ApiRoute> = z.output<EndpointAt<R>["response"]>;

export type ApiRequest<R extends ApiRoute> = ParamsOf<R> & {
  query?: z.input<NonNullable<EndpointAt<R>["query"]>>;
  body?: z.input<NonNullable<EndpointAt<R>["body"]>>;
};
