import { z } from "zod";
import { groupBy } from "@/lib/base/values/collections";
import { text } from "@/lib/base/values/text";
import { Moment, oneOf } from "@/lib/base/values/typed-input";
import { endpoint, PageSize } from "@/lib/engine/contracts/endpoint";
import { AskQuery } from "@/lib/engine/fleet/ask";
import { listWithSources } from "@/lib/engine/fleet/combine";
import { askLedgers } from "./ask";
import { type LedgerPage, searchLedger, TokenView, toView } from "./operations";
import { TOKEN_FORMATS, TOKEN_KINDS, TOKEN_STATUSES } from "./token";

const TokenQuery = z.object({
  subject: text(500).optional(),
  subjectType: z.enum(["user", "client"]).optional(),
  client: text(500).optional(),
  scope: text(500).optional(),
  grant: text(500).optional(),
  family: text(500).optional(),
  format: oneOf(TOKEN_FORMATS).optional(),
  status: oneOf(TOKEN_STATUSES).optional(),
  kind: oneOf(TOKEN_KINDS).optional(),
  issuedFrom: Moment.optional(),
  issuedBefore: Moment.optional(),
  q: text(500).trim().optional().describe("The start of an id, a subject or a client, in any letter case"),
  cursor: z
    .string()
    .regex(/^\d{1,15}-[0-9a-f]{32}$/, "is not a cursor from this list")
    .optional(),
  limit: PageSize,
  shared: AskQuery.shape.shared,
});

export const searchEndpoint = endpoint({
  route: "GET /apps/{app}/tokens",
  summary: "Search the issued tokens, newest first. Their values are never known to the console",
  role: "viewer",
  query: TokenQuery,
  response: listWithSources(TokenView),
  handle: ({ services, params: { app }, query: { q, cursor, shared, issuedFrom, issuedBefore, ...filters } }) => {
    const [beforeAt, beforeId] = cursor?.split("-") ?? [];
    const options = {
      ...filters,
      text: q || undefined,
      issuedFrom: issuedFrom === undefined ? undefined : Date.parse(issuedFrom),
      issuedBefore: issuedBefore === undefined ? undefined : Date.parse(issuedBefore),
      beforeAt: beforeAt === undefined ? undefined : Number(beforeAt),
      beforeId,
    };
    return askLedgers(services, {
      app,
      shared,
      key: ["tokens", options],
      read: (jvm) => searchLedger(jvm, options),
    }).map(({ items, sources }) => ({ ...mergePages(items, filters.limit), sources }));
  },
});

export function mergePages(
  pages: LedgerPage[],
  limit: number,
): { items: TokenView[]; nextCursor?: string | undefined } {
  // Nodes that share a store but not a ledger list the same token, and one may not know yet that it has ended.
  const all = groupBy(
    pages.flatMap(({ tokens }) => tokens),
    ({ id }) => id,
  )
    .map(
      (copies) =>
        copies.find(({ status }) => status === "revoked") ??
        copies.find(({ status }) => status !== "active") ??
        copies[0],
    )
    .sort((one, other) => other.issuedAt - one.issuedAt || (other.id > one.id ? 1 : -1));
  const page = all.slice(0, limit);
  const last = page.at(-1);
  const more = all.length > limit || pages.some((each) => each.more);
  return { items: page.map(toView), nextCursor: more && last ? `${last.issuedAt}-${last.id}` : undefined };
}
