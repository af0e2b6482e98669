import { z } from "zod";
import { AskQuery } from "@/lib/core/fleet/ask";
import { connect } from "@/lib/core/fleet/connect";
import { type Source, sourcesOf } from "@/lib/core/fleet/survey";
import type { WatchedNode } from "@/lib/core/fleet/watched-node";
import { PageSize } from "@/lib/core/http/endpoint";
import type { Services } from "@/lib/core/services";
import { groupBy } from "@/lib/core/values/collections";
import { text } from "@/lib/core/values/text";
import { type LedgerPage, type LedgerQuery, LedgerToken, searchLedger } from "./ledger";
import { tokenProbe } from "./probe";
import { TOKEN_KINDS, TOKEN_STATUSES } from "./token";

export const TokenQuery = z.object({
  subject: text(500).optional(),
  client: text(500).optional(),
  status: z.enum(TOKEN_STATUSES).optional(),
  kind: z.enum(TOKEN_KINDS).optional(),
  q: text(500).optional().describe("The start of an id, a subject or a client"),
  cursor: z
    .string()
    .regex(/^\d{1,15}-[0-9a-f]{32}$/, "is not a cursor from this list")
    .optional(),
  limit: PageSize,
  shared: AskQuery.shape.shared,
});

export const TokenView = LedgerToken.extend({ issuedAt: z.iso.datetime(), expiresAt: z.iso.datetime().nullable() });
export type TokenView = z.infer<typeof TokenView>;

export interface TokenPage {
  items: TokenView[];
  nextCursor?: string | undefined;
  sources: Source[];
}

/** Searches each ledger once, through the first of its nodes that answers, and merges the pages. */
export async function searchTokens(
  services: Services,
  nodes: readonly WatchedNode[],
  { q, cursor, shared: _shared, ...filters }: z.output<typeof TokenQuery>,
): Promise<TokenPage> {
  const [beforeAt, beforeId] = cursor?.split("-") ?? [];
  const options = { ...filters, text: q, beforeAt: beforeAt === undefined ? undefined : Number(beforeAt), beforeId };
  const holders = nodes.flatMap((node) => {
    const reading = node.read(tokenProbe);
    return reading.state === "fresh" ? [{ node, ledgerId: reading.value.ledgerId }] : [];
  });
  const failures = new Map<string, string>();
  const pages = await Promise.all(
    groupBy(holders, ({ ledgerId }) => ledgerId).map((sharing) =>
      firstAnswer(
        services,
        sharing.map(({ node }) => node),
        options,
        failures,
      ),
    ),
  );

  // Nothing is kept from an earlier search, so a node that is not fresh has given nothing.
  const sources = sourcesOf(nodes, tokenProbe).map((source): Source => {
    const reason = failures.get(source.node) ?? (source.reading === "stale" ? source.reason : undefined);
    return reason === undefined ? source : { node: source.node, reading: "unreachable", reason };
  });
  return { ...mergePages(pages, filters.limit), sources };
}

async function firstAnswer(
  { db, vault }: Services,
  nodes: WatchedNode[],
  options: LedgerQuery,
  failures: Map<string, string>,
): Promise<LedgerPage> {
  for (const row of await db.node.findMany({
    where: { id: { in: nodes.map(({ id }) => id) } },
    orderBy: { id: "asc" },
  })) {
    const page = await connect(vault, row).asyncAndThen((jvm) => searchLedger(jvm, options));
    if (page.isOk()) return page.value;
    failures.set(row.name, page.error.reason);
  }
  return { tokens: [], more: false };
}

export function mergePages(pages: LedgerPage[], limit: number): Omit<TokenPage, "sources"> {
  const all = pages
    .flatMap(({ tokens }) => tokens)
    .sort((one, other) => other.issuedAt - one.issuedAt || (other.id > one.id ? 1 : -1));
  const page = all.slice(0, limit);
  const last = page.at(-1);
  const more = all.length > limit || pages.some((each) => each.more);
  return {
    items: page.map((token) => ({
      ...token,
      issuedAt: new Date(token.issuedAt).toISOString(),
      expiresAt: token.expiresAt === null ? null : new Date(token.expiresAt).toISOString(),
    })),
    nextCursor: more && last ? `${last.issuedAt}-${last.id}` : undefined,
  };
}
