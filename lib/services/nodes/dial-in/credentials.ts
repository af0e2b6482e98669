import { createHash } from "node:crypto";
import { ok } from "neverthrow";
import { z } from "zod";
import { DIAL_IN_SCHEME } from "@/lib/base/jolokia/address";
import { decodeJson } from "@/lib/base/values/decode";
import type { Vault } from "@/lib/base/vault";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import type { Actor } from "@/lib/engine/contracts/permission";
import { GrantView } from "@/lib/services/accounts/grants";

const TICKET_LIFE_MS = 300_000;

/** What an agent proves its instance with. Everybody who sees the node sees its address, which is only a hash of this. */
export const InstanceSecret = z.string().regex(/^[\w=-]{32,128}$/, "must be 32 to 128 random characters");

export function addressOf(secret: string): string {
  return DIAL_IN_SCHEME + createHash("sha256").update(secret).digest("hex").slice(0, 32);
}

const Ticket = z.object({
  until: z.number(),
  actor: z.object({ userId: z.string(), email: z.string(), token: z.string().optional(), grants: z.array(GrantView) }),
});

/** Who asked for this ticket, if it is current and was made for this address. */
export function redeemTicket(vault: Vault, ticket: string, url: string): Actor | undefined {
  const { data } = Ticket.safeParse(decodeJson(vault.decrypt(ticket, `ticket ${url}`) ?? ""));
  return data && data.until > Date.now() ? data.actor : undefined;
}

/** Whether it was made for this address, even if it has expired. */
export function isTicketFor(vault: Vault, ticket: string, url: string): boolean {
  return vault.decrypt(ticket, `ticket ${url}`) !== undefined;
}

export const ticketEndpoint = endpoint({
  route: "POST /agent-tickets",
  summary:
    "A ticket with which one JVM can dial in for the first time within five minutes, so that it need not be given the caller's token",
  role: "registrar",
  keepsToApps: true,
  body: z.strictObject({ secret: InstanceSecret }),
  response: z.object({ ticket: z.string() }),
  handle: async ({ services: { vault }, actor: { userId, email, token, grants }, body }) => {
    const ticket = { until: Date.now() + TICKET_LIFE_MS, actor: { userId, email, token, grants } };
    return ok({ ticket: vault.encrypt(JSON.stringify(ticket), `ticket ${addressOf(body.secret)}`) });
  },
});
