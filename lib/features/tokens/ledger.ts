import { z } from "zod";
import { connectorBean, encodeOptions, query } from "@/lib/core/connector/operations";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";
import { TOKEN_KINDS, TOKEN_STATUSES } from "./token";

export const TOKENS_BEAN = connectorBean("Tokens");

export const LedgerToken = z.object({
  id: z.string().describe("The first 32 hex digits of the SHA-256 of the token"),
  kind: z.enum(TOKEN_KINDS),
  family: z.string().describe("Shared by all that one authorization issued"),
  subject: z.string(),
  subjectType: z.enum(["user", "client"]),
  client: z.string(),
  grant: z.string(),
  scopes: z.array(z.string()),
  format: z.enum(["jwt", "opaque"]),
  issuedAt: z.number(),
  expiresAt: z.number().nullable(),
  status: z.enum(TOKEN_STATUSES),
});
export type LedgerToken = z.infer<typeof LedgerToken>;

const Page = z.object({ tokens: z.array(LedgerToken), more: z.boolean() });
export type LedgerPage = z.infer<typeof Page>;

export type LedgerQuery = Partial<
  Record<"id" | "subject" | "client" | "status" | "kind" | "text" | "beforeId", string | undefined>
> & {
  beforeAt?: number | undefined;
  limit: number;
};

export function searchLedger(jvm: Jvm, options: LedgerQuery): Reply<LedgerPage> {
  return query(jvm, Page, TOKENS_BEAN, "search", encodeOptions(options));
}
