import { okAsync } from "neverthrow";
import { z } from "zod";
import { Problem } from "@/lib/base/http/problem";
import { capitalized } from "@/lib/base/values/words";
import { type AnyEndpoint, type Endpoint, endpoint } from "@/lib/engine/contracts/endpoint";
import manifest from "@/package.json" with { type: "json" };

type JsonObject = Record<string, unknown>;

const OpenApiDocument = z.record(z.string(), z.unknown());

export type OpenApiEndpoint = Endpoint<"GET /openapi.json", z.ZodUndefined, z.ZodUndefined, typeof OpenApiDocument>;

export function openApiEndpoint(endpoints: () => readonly AnyEndpoint[]): OpenApiEndpoint {
  return endpoint({
    route: "GET /openapi.json",
    summary: "This document",
    role: "viewer",
    keepsToApps: true,
    response: OpenApiDocument,
    handle: () => okAsync(openApiDocument(endpoints())),
  });
}

export function openApiDocument(endpoints: readonly AnyEndpoint[]): JsonObject {
  const paths: Record<string, JsonObject> = {};
  const schemas: JsonObject = {};
  for (const each of endpoints) {
    const [method = "", path = ""] = each.route.split(" ");
    paths[`/api/v1${path}`] = { ...paths[`/api/v1${path}`], [method.toLowerCase()]: operation(each, path, schemas) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Beandeck", version: manifest.version },
    servers: [{ url: "/" }],
    security: [{ apiToken: [] }],
    paths,
    components: {
      securitySchemes: { apiToken: { type: "http", scheme: "bearer" } },
      schemas: { ...schemas, Problem: jsonSchema(Problem, "output", schemas) },
    },
  };
}

function operation(described: AnyEndpoint, path: string, schemas: JsonObject): JsonObject {
  const { summary, role, status, query, response } = described;
  const body = described.documentedBody ?? described.body;
  const inPath = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const { properties = {}, required = [] } = query ? jsonSchema(query, "input", schemas) : {};
  const inQuery = Object.entries(properties).map(([name, schema]) => ({
    name,
    in: "query",
    required: required.includes(name),
    schema,
  }));
  const reply = jsonSchema(response, "output", schemas);
  const inHeaders = Object.entries(described.headers ?? {}).map(([name, description]) => ({
    name,
    in: "header",
    description,
    schema: { type: "string" },
  }));
  const words =
    described.route
      .toLowerCase()
      .replaceAll("{", "by ")
      .match(/[a-z]+/g) ?? [];
  return {
    operationId: words.map((word, index) => (index === 0 ? word : capitalized(word))).join(""),
    tags: [path.replace("/apps/{app}/", "/").split("/")[1]],
    summary,
    description: `Needs the ${role} role or a higher one.`,
    parameters: [...inPath, ...inQuery, ...inHeaders],
    requestBody: body && {
      required: true,
      content: { "application/json": { schema: jsonSchema(body, "input", schemas) } },
    },
    responses: {
      [status ?? 200]: {
        description: "Done",
        content: reply.contentMediaType ? { [reply.contentMediaType]: {} } : { "application/json": { schema: reply } },
      },
      default: {
        description: "Refused or failed",
        content: { "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } } },
      },
    },
  };
}

/** A schema that refers to itself comes with definitions, and in the document those belong among the `components`. */
function jsonSchema(schema: z.ZodType, io: "input" | "output", components: JsonObject): z.core.JSONSchema.BaseSchema {
  const prefix = `Recursive${Object.keys(components).length}`;
  const converted = JSON.stringify(z.toJSONSchema(schema, { io, unrepresentable: "any" }));
  const {
    $schema: _dialect,
    $defs = {},
    ...rest
  } = JSON.parse(converted.replaceAll('"#/$defs/', `"#/components/schemas/${prefix}`));
  for (const [name, definition] of Object.entries($defs)) components[prefix + name] = definition;
  return rest;
}
