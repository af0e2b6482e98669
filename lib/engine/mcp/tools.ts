import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { addressOf } from "@/lib/base/http/route";
import { storable } from "@/lib/base/values/text";
import { CommonFields, REVERT_ACTION } from "@/lib/engine/actions/request";
import { type AnyAction, REVERT } from "@/lib/engine/contracts/action";
import type { AnyEndpoint } from "@/lib/engine/contracts/endpoint";
import { type Actor, SOME_APP, whyDenied } from "@/lib/engine/contracts/permission";

export type Arguments = Record<string, unknown>;
export type ApiCall = ReturnType<typeof addressOf>;

/** One route or action of the API, as an assistant sees it. */
export interface Tool {
  name: string;
  description: string;
  inputSchema: Record<string, unknown>;
  /** False for an action. */
  onlyReads: boolean;
  isOfferedTo(actor: Actor): boolean;
  /** The request that it stands for, or why there is none. The API checks the rest, as it does for any caller. */
  toCall(given: Arguments, actor: Actor): Result<ApiCall, string>;
}

const APP = z.string().describe("The app's name, as get_apps lists it");

const MAY_NOT_ACT =
  "This API token may only preview actions through MCP, and nothing was changed. An admin can create one that may act, on the console's Access page.";

/** What a viewer can read as JSON, and every action that shows no masked value. */
export function toolsOf(endpoints: readonly AnyEndpoint[], actions: readonly AnyAction[]): Tool[] {
  return [
    ...endpoints.filter(isReadTool).map(readTool),
    ...actions.filter(({ discloses }) => !discloses).map(actionTool),
    actionTool({ ...REVERT_ACTION, role: "operator" }),
  ];
}

function isReadTool({ route, role, response }: AnyEndpoint): boolean {
  const isForPeople = /^GET \/(demo\/|openapi\.json$)/.test(route);
  return route.startsWith("GET ") && role === "viewer" && !response.meta()?.contentMediaType && !isForPeople;
}

function readTool({ route, summary, role, query, keepsToApps }: AnyEndpoint): Tool {
  const inPath = [...route.matchAll(/{(\w+)}/g)].map(([, name = ""]) => name);
  const pathFields = Object.fromEntries(inPath.map((name) => [name, name === "app" ? APP : z.string()]));
  // Only pages have a use for an answer that is shared, and may be a poll old.
  const { shared: _, ...queryFields } = query instanceof z.ZodObject ? query.shape : {};
  const fields = z.strictObject({ ...queryFields, ...pathFields });
  return {
    name: nameOfRoute(route),
    description: summary,
    inputSchema: jsonSchemaOf(fields),
    onlyReads: true,
    isOfferedTo: (actor) => !whyDenied(actor, role, inPath.includes("app") || keepsToApps ? SOME_APP : null),
    toCall(given) {
      const unknown = Object.keys(given).find((name) => !Object.hasOwn(fields.shape, name));
      if (unknown !== undefined) return err(`${unknown}: is not a parameter of this tool`);
      const inQuery = Object.entries(given).filter(([name]) => !inPath.includes(name));
      return pathValues(given, inPath).map((path) => addressOf(route, { ...path, query: Object.fromEntries(inQuery) }));
    },
  };
}

type Described = Pick<AnyAction, "kind" | "summary" | "role" | "input" | "inverse" | "desiredState">;

function actionTool({ kind, summary, role, input, inverse, desiredState }: Described): Tool {
  const { kind: _, revertAfter, keep, ...forAll } = CommonFields.shape;
  const common = { ...forAll, ...(inverse && { revertAfter }), ...((desiredState || kind === REVERT) && { keep }) };
  const dryRun = z.boolean().default(true).describe("Only previews it, unless this is false");
  return {
    name: kind.replaceAll(/[.-]/g, "_"),
    description: `${summary}. Without dryRun: false it only previews the change on each node.`,
    inputSchema: jsonSchemaOf(z.strictObject({ app: APP, ...input.shape, ...common, dryRun })),
    onlyReads: false,
    isOfferedTo: (actor) => !whyDenied(actor, role, SOME_APP),
    toCall({ app, ...fields }, { mayActThroughMcp }) {
      const { dryRun = true } = fields;
      if (dryRun === false && !mayActThroughMcp) return err(MAY_NOT_ACT);
      // The kind comes last, so that one tool cannot be made to run another action.
      const body = { ...fields, dryRun, kind };
      return pathValues({ app }, ["app"]).map((path) => addressOf("POST /apps/{app}/actions", { ...path, body }));
    },
  };
}

/** `GET /apps/{app}/units/{unit}/queries` is `get_unit_queries`. */
function nameOfRoute(route: string): string {
  const singular = route.replace("/apps/{app}", "").replaceAll(/s\/{\w+}/g, "");
  return singular.toLowerCase().replaceAll(/[^a-z]+/g, "_");
}

function pathValues(given: Arguments, names: string[]): Result<Record<string, string>, string> {
  const missing = names.find((name) => typeof given[name] !== "string" || given[name] === "");
  if (missing !== undefined) return err(`${missing}: is required, as text`);
  return ok(Object.fromEntries(names.map((name) => [name, storable(String(given[name]))])));
}

function jsonSchemaOf(schema: z.ZodType): Record<string, unknown> {
  const json = JSON.stringify(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }));
  return JSON.parse(json, (_, part) => withOneType(part));
}

/** Some assistants take only one `type` in a schema. */
function withOneType(part: unknown): unknown {
  if (!(part instanceof Object && "type" in part && Array.isArray(part.type))) return part;
  const { type: types, ...rest } = part;
  return { ...rest, anyOf: types.map((type) => ({ type })) };
}
