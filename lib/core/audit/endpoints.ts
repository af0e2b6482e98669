import { ok } from "neverthrow";
import { z } from "zod";
import { endpoint, list, PageSize, pageOf, RowCursor } from "../http/endpoint";
import { text } from "../values/text";
import { AuditEntry, entriesOf } from "./read";

export const auditEndpoints = [
  endpoint({
    route: "GET /audit",
    summary: "Who changed what, when and why, with each node's old and new values; newest first",
    role: "viewer",
    query: z.object({
      app: text(100).optional(),
      kind: text(100).optional(),
      cursor: RowCursor.optional(),
      limit: PageSize,
    }),
    response: list(AuditEntry),
    handle: async ({ services, query: { app, kind, cursor, limit } }) => {
      const intents = await services.db.auditRow.findMany({
        where: { phase: "intent", app, kind, id: { lt: cursor } },
        orderBy: { id: "desc" },
        take: limit + 1,
      });
      const { rows, nextCursor } = pageOf(intents, limit);
      return ok({ items: await entriesOf(services, rows), nextCursor });
    },
  }),
] as const;
