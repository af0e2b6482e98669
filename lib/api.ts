import type { z } from "zod";
import type { ActionEndpoint, ActionInput } from "./core/actions/endpoint";
import type { coreEndpoints } from "./core/endpoints";
import type { ParamsOf } from "./core/http/endpoint";
import type { OpenApiEndpoint } from "./core/http/openapi";
import type { features } from "./features";

// The API as the browser sees it: types alone, derived from the endpoints' own schemas.

type Feature = (typeof features)[number];
type Action = Extract<Feature, { actions: unknown }>["actions"][number];
type Endpoint =
  (typeof coreEndpoints)[number] | Feature["endpoints"][number] | ActionEndpoint<Action> | OpenApiEndpoint;
type EndpointAt<R extends ApiRoute> = Extract<Endpoint, { route: R }>;

export type ApiRoute = Endpoint["route"];
export type ActionRequest = ActionInput<Action>;
export type ApiResponse<R extends ApiRoute> = z.output<EndpointAt<R>["response"]>;

export type ApiRequest<R extends ApiRoute> = ParamsOf<R> & {
  query?: z.input<NonNullable<EndpointAt<R>["query"]>>;
  body?: z.input<NonNullable<EndpointAt<R>["body"]>>;
};
