import { err, errAsync, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { validate } from "@/lib/base/http/problem";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { defineAction } from "@/lib/engine/contracts/action";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { AskQuery } from "@/lib/engine/fleet/ask";
import { queryJson } from "@/lib/protocols/connector/operations";
import { askLedgers, firstAnswer } from "../ledger/ask";
import { ExchangeChain, readExchangeChain } from "../ledger/exchanges";
import { type LedgerToken, searchLedger, TOKENS_BEAN, TokenId, TokenView, toView } from "../ledger/operations";

export const Claim = z.object({
  name: z.string(),
  value: z.string().nullable().describe("As JSON text; null for a personal claim, which stays in the JVM"),
  personal: z.boolean(),
});
export type Claim = z.infer<typeof Claim>;

const TokenDetail = TokenView.extend({
  node: z.string().describe("The node that answered"),
  claims: z.array(Claim),
  relatives: z.array(TokenView).describe("The newest 100 of its family, itself among them"),
  exchanges: ExchangeChain.optional().describe("Left out where the connector does not record them"),
});
export type TokenDetail = z.infer<typeof TokenDetail>;

function readToken(jvm: Jvm, id: string): Reply<LedgerToken & { claims: Claim[] }> {
  return ResultAsync.combine([
    searchLedger(jvm, { id, limit: 1 }),
    queryJson(jvm, z.object({ claims: z.array(Claim) }), TOKENS_BEAN, "claims", id),
  ]).andThen(([{ tokens }, { claims }]) =>
    tokens[0]
      ? ok({ ...tokens[0], claims })
      : err(
          failure(
            "missing",
            `The ledger has no token ${id}. It may be another server's, have expired and been purged, or be one that the server cannot read from its store.`,
          ),
        ),
  );
}

export const tokenEndpoint = endpoint({
  route: "GET /apps/{app}/tokens/{id}",
  summary: "One token, with its claims and its family. Personal claims are masked",
  role: "viewer",
  query: AskQuery.pick({ shared: true }),
  response: TokenDetail,
  handle: ({ services, params: { app, id: typed }, query: { shared } }) => {
    const valid = validate(z.object({ id: TokenId }), { id: typed });
    if (valid.isErr()) return errAsync(valid.error);
    const { id } = valid.value;
    return askLedgers(services, {
      app,
      shared,
      key: ["token", id],
      read: (jvm) =>
        readToken(jvm, id).andThen((token) =>
          ResultAsync.combine([
            searchLedger(jvm, { family: token.family, limit: 100 }),
            readExchangeChain(jvm, id),
          ]).map(([{ tokens }, exchanges]) => ({
            ...toView(token),
            claims: token.claims,
            relatives: tokens.map(toView),
            exchanges,
          })),
        ),
    }).andThen(firstAnswer);
  },
});

/** It changes nothing, and is an action so that the look is on record before anything is shown. */
export const revealClaim = defineAction({
  kind: "token.reveal",
  summary: "Show the value of one of a token's personal claims",
  role: "admin",
  discloses: true,
  input: z.strictObject({ tokenId: TokenId, claim: text(200) }),
  title: ({ tokenId, claim }) => `Reveal the claim ${claim} of the token ${tokenId.slice(0, 8)}`,
  changesNothing: () => true,
  preview: (jvm, target) =>
    readToken(jvm, target.tokenId).andThen(({ claims, subject }) =>
      claims.some(({ name }) => name === target.claim)
        ? ok({
            target: { ...target, subject },
            before: { subject },
            after: { subject },
            effects: ["The audit log records that you looked, and not the value."],
          })
        : err(failure("missing", `The token has no claim "${target.claim}".`)),
    ),
  apply: (jvm, { tokenId, claim }) =>
    queryJson(jvm, z.object({ value: z.string() }), TOKENS_BEAN, "reveal", tokenId, claim).map((disclosure) => ({
      disclosure,
    })),
  readBack: (_jvm, { subject }) => okAsync({ values: { subject } }),
  receipt: () => okAsync({ state: "refused" as const, reason: "The answer was lost, so nothing was shown." }),
});
