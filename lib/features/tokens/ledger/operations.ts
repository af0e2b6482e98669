import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { connectorBean, encodeOptions, query } from "@/lib/protocols/connector/operations";
import { TOKEN_FORMATS, TOKEN_KINDS, TOKEN_STATUSES } from "./token";

export const TOKENS_BEAN = connectorBean("Tokens");

/** The pattern keeps a pasted token out of addresses and of the audit log. */
export const TokenId = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^[0-9a-f]{32}$/, "must be a token's id from the list (32 hex digits), not the token itself");

export const LedgerToken = z.object({
  id: z.string().describe("The first 32 hex digits of the SHA-256 of the token"),
  kind: z.enum(TOKEN_KINDS),
  family: z.string().describe("Shared by all that one authorization issued"),
  subject: z.string(),
  subjectType: z.enum(["user", "client"]),
  client: z.string(),
  grant: z.string(),
  scopes: z.array(z.string()),
  format: z.enum(TOKEN_FORMATS),
  issuedAt: z.number(),
  expiresAt: z.number().nullable(),
  status: z.enum(TOKEN_STATUSES),
});
export type LedgerToken = z.infer<typeof LedgerToken>;

export const TokenView = LedgerToken.extend({ issuedAt: z.iso.datetime(), expiresAt: z.iso.datetime().nullable() });
export type TokenView = z.infer<typeof TokenView>;

export function toView(token: LedgerToken): TokenView {
  return {
    ...token,
    issuedAt: toTime(token.issuedAt),
    expiresAt: token.expiresAt === null ? null : toTime(token.expiresAt),
  };
}

/** A token that is meant never to expire may be dated later than a four-digit year can say. */
export function toTime(ms: number): string {
  return new Date(Math.max(0, Math.min(ms, Date.UTC(9999, 11, 31)))).toISOString();
}

const Page = z.object({ tokens: z.array(LedgerToken), more: z.boolean() });
export type LedgerPage = z.infer<typeof Page>;

type TextFilter =
  "id" | "family" | "subject" | "subjectType" | "client" | "grant" | "scope" | "format" | "status" | "kind" | "text";

export type LedgerQuery = { limit: number } & Partial<
  Record<TextFilter | "beforeId", string | undefined> &
    Record<"issuedFrom" | "issuedBefore" | "beforeAt", number | undefined>
>;

export function searchLedger(jvm: Jvm, options: LedgerQuery): Reply<LedgerPage> {
  return query(jvm, Page, TOKENS_BEAN, "search", encodeOptions(options));
}
