import { okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { distinct } from "@/lib/base/values/collections";
import { queryJson } from "@/lib/protocols/connector/operations";
import { tokenProbe } from "../probe";
import { searchLedger, TOKENS_BEAN, TokenView, toView } from "./operations";

export const ExchangeChain = z.object({
  links: z
    .array(
      z.object({
        id: z.string(),
        exchangedFrom: z.string().nullable().describe("The id of the token that was given for it"),
        token: TokenView.nullable().describe("Null once it has been purged"),
      }),
    )
    .describe("Each token comes after the one that it was exchanged from. Empty if this one was in no exchange"),
  complete: z.boolean().describe("False past 25 tokens before it or after it"),
});
export type ExchangeChain = z.infer<typeof ExchangeChain>;

const Exchanges = z.object({
  exchanges: z.array(z.object({ token: z.string(), source: z.string() })),
  complete: z.boolean(),
});

/** Undefined for connector 0.1.0, which does not record exchanges. */
export function readExchangeChain(jvm: Jvm, id: string): Reply<ExchangeChain | undefined> {
  return tokenProbe
    .read(jvm)
    .andThen(([service]) =>
      service?.capabilities.includes("token.exchanges") ? readChain(jvm, id) : okAsync(undefined),
    );
}

function readChain(jvm: Jvm, id: string): Reply<ExchangeChain> {
  return queryJson(jvm, Exchanges, TOKENS_BEAN, "exchanges", id).andThen(({ exchanges, complete }) => {
    const links = distinct(exchanges.flatMap(({ source, token }) => [source, token])).map((each) =>
      searchLedger(jvm, { id: each, limit: 1 }).map(({ tokens: [found] }) => ({
        id: each,
        exchangedFrom: exchanges.find(({ token }) => token === each)?.source ?? null,
        token: found ? toView(found) : null,
      })),
    );
    return ResultAsync.combine(links).map((found) => ({ links: found, complete }));
  });
}
