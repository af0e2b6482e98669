import { z } from "zod";
import type { OrProblem } from "@/lib/base/http/problem";
import type { Actor, TokenRole } from "./permission";
import type { Services } from "./services";

type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
export type Route = `${Method} /${string}`;

export type ParamsOf<R extends string> = R extends `${string}{${infer Name}}${infer Rest}`
  ? Record<Name, string> & ParamsOf<Rest>
  : unknown;

export interface Call<Params, Query, Body> {
  services: Services;
  actor: Actor;
  params: Params;
  query: Query;
  body: Body;
  headers: Headers;
  /** Whether the caller still has the same rights, for a response that stays open. */
  stillAllowed(): Promise<boolean>;
}

/** One route of /api/v1. Its schemas give the validation, the browser's types and the OpenAPI document. */
export interface Endpoint<R extends Route, Query extends z.ZodType, Body extends z.ZodType, Reply extends z.ZodType> {
  route: R;
  summary: string;
  /** The least role, which the dispatcher checks before the handler runs. There is no way to leave it out. */
  role: TokenRole;
  /** A route without `{app}` is closed to a caller whose role is limited to some apps, unless it keeps to those itself. */
  keepsToApps?: true;
  /**
   * Set for a read that pages repeat at every poll. Its answer is computed once for each change of the app, and shared
   * among callers with the same rights. A route with the query parameter `shared` is shared where that is true.
   */
  shared?: true;
  /** Set for a POST that is no write itself, and so is also served in read-only mode. */
  changesNothing?: true;
  status?: 201;
  query?: Query;
  body?: Body;
  /** The whole body, where `body` is only the part that is checked before the handler runs. */
  documentedBody?: z.ZodType;
  /** The request headers that it reads, each with what it means. */
  headers?: Record<string, string>;
  response: Reply;
  handle(call: Call<ParamsOf<R>, z.output<Query>, z.output<Body>>): OrProblem<z.output<Reply>>;
}

export type AnyEndpoint = Endpoint<Route, z.ZodType, z.ZodType, z.ZodType>;

export function endpoint<
  const R extends Route,
  Reply extends z.ZodType,
  Query extends z.ZodType = z.ZodUndefined,
  Body extends z.ZodType = z.ZodUndefined,
>(definition: Endpoint<R, Query, Body, Reply>): Endpoint<R, Query, Body, Reply> {
  return definition;
}

export function list<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodOptional<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().optional() });
}

/** The response of an endpoint that builds its own, because it is not JSON. */
export function mediaType(type: string): z.ZodType<Response> {
  return z.custom<Response>().meta({ contentMediaType: type });
}

/** A query parameter that may be given more than once. */
export function repeatable(item: z.ZodString, most: number): z.ZodType<string[], string | string[]> {
  return z.union([item.transform((one) => [one]), z.array(item).max(most)]);
}

export const PageSize = z.coerce.number<number | string>().int().min(1).max(500).default(50);

/** A cursor over rows with a rising id. */
export const RowCursor = z
  .string()
  .regex(/^\d{1,18}$/, "is not a cursor from this list")
  .transform(BigInt);

/** Splits `limit + 1` rows, newest first, into a page and the cursor that follows it. */
export function pageOf<Row extends { id: bigint }>(rows: Row[], limit: number): { rows: Row[]; nextCursor?: string } {
  const page = rows.slice(0, limit);
  return { rows: page, nextCursor: rows.length > limit ? String(page.at(-1)?.id) : undefined };
}
