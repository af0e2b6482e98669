import { ok, okAsync } from "neverthrow";
import { z } from "zod";
import { endpoint, list, mediaType, PageSize, pageOf, RowCursor } from "../http/endpoint";
import { exportAudit } from "./export";
import { AuditEntry, entriesOf } from "./read";
import { AuditFilters, findIntents, valuesIn } from "./search";

const Names = z.array(z.string());

export const auditEndpoints = [
  endpoint({
    route: "GET /audit",
    summary: "Who changed what, when and why, with each node's old and new values; newest first",
    role: "viewer",
    query: AuditFilters.extend({ cursor: RowCursor.optional(), limit: PageSize }),
    response: list(AuditEntry),
    handle: async ({ services, query: { cursor, limit, ...filters } }) => {
      const { rows, nextCursor } = pageOf(await findIntents(services.db, filters, { cursor, take: limit + 1 }), limit);
      return ok({ items: await entriesOf(services, rows), nextCursor });
    },
  }),
  endpoint({
    route: "GET /audit/export",
    summary: "Every entry that matches: as CSV with a row for each node, or as a JSON array",
    role: "viewer",
    query: AuditFilters.extend({ format: z.enum(["csv", "json"]).default("csv") }),
    response: mediaType("text/csv"),
    handle: ({ services, query: { format, ...filters } }) => okAsync(exportAudit(services, filters, format)),
  }),
  endpoint({
    route: "GET /audit/facets",
    summary: "The apps, kinds and actors that occur in the audit log",
    role: "viewer",
    response: z.object({ apps: Names, kinds: Names, actors: Names }),
    handle: async ({ services: { db } }) =>
      ok({ apps: await valuesIn(db, "app"), kinds: await valuesIn(db, "kind"), actors: await valuesIn(db, "actor") }),
  }),
] as const;
