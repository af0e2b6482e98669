import { ok, okAsync } from "neverthrow";
import { z } from "zod";
import { endpoint, list, mediaType, PageSize, pageOf, RowCursor } from "@/lib/engine/contracts/endpoint";
import { appsOf } from "@/lib/engine/contracts/permission";
import { exportAudit } from "./export";
import { AuditEntry, entriesOf } from "./read";
import { AuditFilters, findIntents, valuesIn } from "./search";

const Names = z.array(z.string());

export const auditEndpoints = [
  endpoint({
    route: "GET /audit",
    summary: "Who changed what, when and why, with each node's old and new values; newest first",
    role: "viewer",
    keepsToApps: true,
    query: AuditFilters.extend({ cursor: RowCursor.optional(), limit: PageSize }),
    response: list(AuditEntry),
    handle: async ({ services, actor, query: { cursor, limit, ...filters } }) => {
      const { rows, nextCursor } = pageOf(
        await findIntents(services.db, { ...filters, within: appsOf(actor) }, { cursor, take: limit + 1 }),
        limit,
      );
      return ok({ items: await entriesOf(services, rows), nextCursor });
    },
  }),
  endpoint({
    route: "GET /audit/export",
    summary: "Every entry that matches: as CSV with a row for each node, or as a JSON array",
    role: "viewer",
    keepsToApps: true,
    query: AuditFilters.extend({ format: z.enum(["csv", "json"]).default("csv") }),
    response: mediaType("text/csv"),
    handle: ({ services, actor, query: { format, ...filters } }) =>
      okAsync(exportAudit(services, { ...filters, within: appsOf(actor) }, format)),
  }),
  endpoint({
    route: "GET /audit/facets",
    summary: "The apps, kinds and actors that occur in the audit log",
    role: "viewer",
    keepsToApps: true,
    response: z.object({ apps: Names, kinds: Names, actors: Names }),
    handle: async ({ services: { db }, actor }) => {
      const values = (column: "app" | "kind" | "actor"): Promise<string[]> => valuesIn(db, column, appsOf(actor));
      return ok({ apps: await values("app"), kinds: await values("kind"), actors: await values("actor") });
    },
  }),
] as const;
