import { err, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { defineAction, type Preview, type ReadBack } from "@/lib/core/actions/definition";
import { encodeOptions, perform, query, settleTicket } from "@/lib/core/connector/operations";
import { failure } from "@/lib/core/jolokia/failure";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";
import { text } from "@/lib/core/values/text";
import { counted } from "@/lib/core/values/words";
import { type LedgerToken, searchLedger, TOKENS_BEAN } from "./ledger";
import { tokenProbe } from "./probe";

const Input = z
  .strictObject({
    // The pattern keeps a pasted token out of the audit log.
    tokenId: z
      .string()
      .regex(/^[0-9a-f]{32}$/, "must be a token's id from the list (32 hex digits), not the token itself")
      .optional(),
    subject: text(500).optional().describe("A user. A client with the same name is not touched"),
    client: text(500).optional(),
  })
  .refine(
    (input) => Object.values(input).filter(Boolean).length === 1,
    "Give exactly one of tokenId, subject and client",
  );

type Selector = Partial<Record<"id" | "user" | "client", string | undefined>>;

interface Target {
  selector: Selector;
  /** A token that was active at the preview. New ones may be issued at once, so a count of zero cannot be the proof. */
  witness: string | undefined;
}

const Count = z.object({ matched: z.number(), active: z.number() });

export const revokeTokens = defineAction({
  kind: "token.revoke",
  summary: "Revoke one token, or every token of a user or of a client",
  role: "admin",
  input: Input,
  title: ({ tokenId, subject, client }) =>
    tokenId
      ? `Revoke the token ${tokenId.slice(0, 8)}`
      : `Revoke every token of ${subject ? `the user ${subject}` : `the client ${client}`}`,
  preview: (jvm, { tokenId: id, subject: user, client }) =>
    tokenProbe.read(jvm).andThen(() => previewRevocation(jvm, { id, user, client })),
  apply: (jvm, { selector }, ticket) => perform(jvm, TOKENS_BEAN, "revoke", encodeOptions(selector), ticket),
  readBack: (jvm, { selector, witness }) =>
    ResultAsync.combine([
      count(jvm, selector),
      witness ? searchLedger(jvm, { id: witness, limit: 1 }) : okAsync(undefined),
    ]).map(
      ([{ active }, page]): ReadBack => ({
        values: { active },
        mismatch: page?.tokens[0]?.status === "active" ? `The token ${witness} is still active.` : undefined,
      }),
    ),
  // The ledger outlives a restart and its tickets do not, so where a ticket is unheard of, the ledger has the last word.
  receipt: (jvm, { witness }, ticket) =>
    settleTicket(jvm, TOKENS_BEAN, ticket).andThen((receipt) =>
      receipt.state === "never" && witness
        ? searchLedger(jvm, { id: witness, limit: 1 }).map(({ tokens }) =>
            tokens[0]?.status === "revoked" ? { state: "applied" as const, reason: null } : receipt,
          )
        : okAsync(receipt),
    ),
});

function count(jvm: Jvm, selector: Selector): Reply<z.infer<typeof Count>> {
  return query(jvm, Count, TOKENS_BEAN, "count", encodeOptions(selector));
}

function previewRevocation(jvm: Jvm, selector: Selector): Reply<Preview<Target>> {
  const { id, user, client } = selector;
  const newest = searchLedger(jvm, { id, subject: user, client, status: "active", limit: 50 });
  return ResultAsync.combine([count(jvm, selector), newest]).andThen(([{ matched, active }, { tokens }]) => {
    const own = tokens.filter(({ subjectType }) => !user || subjectType === "user");
    if (matched === 0) return err(failure("missing", nothingMatches(selector, tokens)));
    return ok({
      target: { selector, witness: own[0]?.id },
      before: { active },
      after: { active: 0 },
      effects: effectsOf(own, id !== undefined),
      risks:
        id === undefined && active > 0 ? [`This ends ${counted(active, "active token")}, and cannot be undone.`] : [],
    });
  });
}

function nothingMatches({ id, user, client }: Selector, namesakes: LedgerToken[]): string {
  if (id) return `The ledger has no token ${id}.`;
  if (client) return `The ledger has no token of the client "${client}".`;
  const hint = namesakes.length > 0 ? ' A client has that name; revoke its tokens with "client".' : "";
  return `The ledger has no token of the user "${user}".${hint}`;
}

function effectsOf(tokens: LedgerToken[], single: boolean): string[] {
  const [{ kind, subjectType } = { kind: undefined, subjectType: undefined }] = tokens;
  return [
    single && kind === "refresh" && "The tokens that were issued with it go too.",
    single && kind === "access" && subjectType === "user" && "Its refresh token, if it has one, keeps working.",
    tokens.some(({ format }) => format === "jwt") &&
      "Introspection refuses a revoked JWT at once. A resource server that only checks the signature accepts it until it expires.",
    !single && "New tokens can still be issued.",
  ].filter((effect) => typeof effect === "string");
}
