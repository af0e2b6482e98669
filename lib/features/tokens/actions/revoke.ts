import { err, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { Moment } from "@/lib/base/values/typed-input";
import { counted, listed } from "@/lib/base/values/words";
import { defineAction, type Preview, type ReadBack, type Receipt, type Values } from "@/lib/engine/contracts/action";
import { encodeOptions, perform, query, settleOperation } from "@/lib/protocols/connector/operations";
import { type LedgerToken, searchLedger, TOKENS_BEAN, TokenId } from "../ledger/operations";
import { type TokenService, tokenProbe } from "../probe";
import { blindSpotsOf } from "./blind-spots";

/** A caller's "now" may be a little ahead of the console's. */
const CLOCK_LEEWAY_MS = 60_000;

const Scope = z.object({
  tokenId: TokenId.optional(),
  family: text(200).trim().optional().describe("All that one authorization issued"),
  subject: text(500).optional().describe("A user. A client with the same name is not touched"),
  client: text(500).optional(),
  issuedBefore: Moment.refine((time) => Date.parse(time) <= Date.now() + CLOCK_LEEWAY_MS, "must not be in the future")
    .optional()
    .describe("Everything issued before this time, with all that it has led to"),
});
const SCOPES = Scope.keyof().options;

const Input = z
  .strictObject({
    ...Scope.shape,
    withdrawConsent: z.boolean().optional(),
    endSessions: z.boolean().optional().describe("End the users' login sessions at the authorization server"),
  })
  .refine(
    (input) => SCOPES.filter((field) => input[field] !== undefined).length === 1,
    `Give exactly one of ${listed(SCOPES)}`,
  );
type Input = z.output<typeof Input>;

type Selector = Partial<
  Record<"id" | "family" | "user" | "client", string | undefined> &
    Record<"consent" | "sessions", boolean | undefined> & { before: number | undefined }
>;

interface Target {
  selector: Selector;
  /** A token that was active at the preview. New ones may be issued at once, so a count of zero cannot be the proof. */
  witness: string | undefined;
  /** When the witness was issued, by the server's clock. Nothing older may stay active. */
  witnessIssuedAt?: number | undefined;
  /** Whether the preview showed JWTs that are not active but still accepted, so that the outcome shows them too. */
  showsAccepted?: boolean;
}

const Count = z.object({
  matched: z.number(),
  /** Includes the JWTs that are listed as replaced or expired, and that a resource server still accepts. */
  active: z.number(),
  /** Connector 0.1.0 does not report it. */
  listedActive: z.number().optional(),
  exchanged: z.number().optional(),
  consents: z.number(),
  sessions: z.number(),
});
type Count = z.infer<typeof Count>;

export const revokeTokens = defineAction({
  kind: "token.revoke",
  summary: "Revoke one token, its family, all of a user or a client, or all issued before a time",
  role: "admin",
  input: Input,
  title: (input) =>
    listed([
      `Revoke ${whatIs(input)}`,
      ...(input.withdrawConsent ? ["withdraw consent"] : []),
      ...(input.endSessions ? ["end logins"] : []),
    ]),
  preview: (jvm, input) =>
    tokenProbe
      .read(jvm)
      .andThen(([service]) =>
        withoutPadding(jvm, selectorOf(input)).andThen((selector) => previewRevocation(jvm, selector, service)),
      ),
  apply: (jvm, { selector }, operationId) => perform(jvm, TOKENS_BEAN, "revoke", encodeOptions(selector), operationId),
  readBack: (jvm, { selector, witness, showsAccepted = false }) =>
    ResultAsync.combine([count(jvm, selector), statusOf(jvm, witness)]).map(
      ([left, status]): ReadBack => ({
        values: valuesOf(selector, left, showsAccepted),
        mismatch: status === "active" ? `The token ${witness} is still active.` : undefined,
      }),
    ),
  // A revocation survives a restart and operation ids do not, so if the id is unknown, the tokens decide.
  receipt: (jvm, target, operationId) =>
    settleOperation(jvm, TOKENS_BEAN, operationId).andThen((receipt) =>
      receipt.state === "never" ? readEffect(jvm, target).map((effect) => effect ?? receipt) : okAsync(receipt),
    ),
});

/** What a revocation did before its node restarted. Undefined if nothing shows that it ran. */
function readEffect(jvm: Jvm, { selector, witness, witnessIssuedAt }: Target): Reply<Receipt | undefined> {
  return tokenProbe.read(jvm).andThen(([service]): Reply<Receipt | undefined> => {
    if (service?.store === "memory" && service.import.running) return okAsync({ state: "running", reason: null });
    const older = witnessIssuedAt === undefined ? undefined : witnessIssuedAt + 1;
    return ResultAsync.combine([
      statusOf(jvm, witness),
      newestActive(jvm, { ...selector, before: older ?? selector.before }),
    ]).map(([status, active]): Receipt | undefined => {
      if (status !== "revoked") return undefined;
      return older === undefined || ownTokens(selector, active).length === 0
        ? { state: "applied", reason: null }
        : { state: "refused", reason: "The node restarted after revoking only some of the tokens. Revoke them again." };
    });
  });
}

function newestActive(jvm: Jvm, { id, family, user, client, before }: Selector): Reply<LedgerToken[]> {
  const filter = { id, family, subject: user, client, issuedBefore: before };
  return searchLedger(jvm, { ...filter, status: "active", limit: 50 }).map(({ tokens }) => tokens);
}

/** A client may have the same name as a user. */
function ownTokens({ user }: Selector, tokens: LedgerToken[]): LedgerToken[] {
  return tokens.filter(({ subjectType }) => !user || subjectType === "user");
}

function whatIs({ tokenId, family, subject, client, issuedBefore }: Input): string {
  if (tokenId) return `the token ${tokenId.slice(0, 8)}`;
  if (family) return `the family ${family.slice(0, 8)}`;
  if (issuedBefore) return `every token issued before ${issuedBefore.replace("T", " ").replace(/(\.000)?Z/, " UTC")}`;
  return `every token of ${subject ? `the user ${subject}` : `the client ${client}`}`;
}

function selectorOf({
  tokenId: id,
  family,
  subject: user,
  client,
  issuedBefore,
  withdrawConsent,
  endSessions,
}: Input): Selector {
  const before = issuedBefore === undefined ? undefined : Date.parse(issuedBefore);
  return { id, family, user, client, before, consent: withdrawConsent, sessions: endSessions };
}

function count(jvm: Jvm, selector: Selector): Reply<Count> {
  return query(jvm, Count, TOKENS_BEAN, "count", encodeOptions(selector));
}

/** A name may really have spaces around it, so they are dropped only if it has no tokens as it was typed. */
function withoutPadding(jvm: Jvm, selector: Selector): Reply<Selector> {
  const trimmed = { ...selector, user: selector.user?.trim(), client: selector.client?.trim() };
  if (trimmed.user === selector.user && trimmed.client === selector.client) return okAsync(selector);
  return count(jvm, selector).map(({ matched }) => (matched > 0 ? selector : trimmed));
}

function statusOf(jvm: Jvm, id: string | undefined): Reply<string | undefined> {
  return id ? searchLedger(jvm, { id, limit: 1 }).map(({ tokens }) => tokens[0]?.status) : okAsync(undefined);
}

function valuesOf(
  { consent, sessions: endsSessions }: Selector,
  { active, listedActive = active, consents, sessions }: Omit<Count, "matched">,
  showsAccepted: boolean,
): Values {
  return {
    active: listedActive,
    ...(showsAccepted && { stillAccepted: Math.max(0, active - listedActive) }),
    ...(consent && { consents }),
    ...(endsSessions && { logins: sessions }),
  };
}

function describeEnded({ active, listedActive }: Count): string {
  if (listedActive === undefined)
    return `This revokes ${counted(active, "token")}, counting replaced or just expired JWTs that are still accepted. It cannot be undone.`;
  const accepted = active - listedActive;
  const others =
    accepted > 0 ? ` and ${counted(accepted, "replaced or just expired JWT")} that resource servers still accept` : "";
  return `This revokes ${counted(listedActive, "active token")}${others}. It cannot be undone.`;
}

function previewRevocation(jvm: Jvm, selector: Selector, service: TokenService | undefined): Reply<Preview<Target>> {
  const { id, family, before } = selector;
  return ResultAsync.combine([
    count(jvm, selector),
    newestActive(jvm, selector),
    blindSpotsOf(jvm, selector, service),
  ]).andThen(([found, tokens, blindSpots]) => {
    const own = ownTokens(selector, tokens);
    const many = id === undefined && family === undefined;
    const unknown = found.matched + found.consents + found.sessions === 0;
    // A misspelt name must not be reported as revoked, unless the server may hold tokens that the ledger has yet to see.
    const forgetful = service?.store === "memory" && !service.listsStore;
    const incomplete = forgetful || service?.overflowed || service?.import.running;
    if (unknown && before === undefined && !(many && incomplete))
      return err(failure("missing", nothingMatches(selector, tokens)));
    const risks = [
      many && found.active > 0 && describeEnded(found),
      unknown &&
        before === undefined &&
        "The ledger has no token under that name, so check its spelling. Any that it has not seen is revoked too.",
      many &&
        forgetful &&
        "The server's store cannot be searched, so this is written only to the tokens that a node has seen since it started. Any other is refused at its next use, but a restart before then undoes that.",
    ];
    const showsAccepted = found.active > (found.listedActive ?? found.active);
    return ok({
      target: {
        selector,
        witness: own[0]?.id ?? (found.active > 0 ? id : undefined),
        witnessIssuedAt: own[0]?.issuedAt,
        showsAccepted,
      },
      before: valuesOf(selector, found, showsAccepted),
      after: valuesOf(selector, { active: 0, consents: 0, sessions: 0 }, showsAccepted),
      effects: [...effectsOf(selector, found, own, service), ...blindSpots],
      risks: risks.filter((risk) => typeof risk === "string"),
    });
  });
}

function nothingMatches({ id, family, user, client }: Selector, namesakes: LedgerToken[]): string {
  if (id) return `The ledger has no token ${id}.`;
  if (family) return "The ledger has no such family.";
  if (client) return `The ledger has no token of the client "${client}".`;
  const hint = namesakes.length > 0 ? ' A client has that name; revoke its tokens with "client".' : "";
  return `The ledger has no token of the user "${user}".${hint}`;
}

function effectsOf(
  { id, sessions }: Selector,
  { exchanged = 0 }: Count,
  tokens: LedgerToken[],
  service: TokenService | undefined,
): string[] {
  const single = id === undefined ? undefined : tokens[0];
  const followed = (service?.resourceServers.length ?? 0) > 0;
  return [
    single?.kind === "refresh" && "The tokens that were issued with it are revoked too.",
    exchanged > 0 && `The tokens that were obtained from ${id ? "it" : "them"} by token exchange are revoked too.`,
    single?.kind === "access" && single.subjectType === "user" && "Its refresh token, if it has one, keeps working.",
    tokens.some(({ format }) => format === "jwt") &&
      (followed
        ? "Introspection and the resource servers that follow the revocation feed refuse a JWT at once. Any other accepts it until it expires."
        : "Introspection refuses a JWT at once, but a resource server that checks only its signature accepts it until it expires. None follows a revocation feed on this node."),
    sessions &&
      service?.store === "memory" &&
      "Each login session ends at its next request. If sessions are stored outside the server, one that makes no request before the server restarts stays valid.",
    !sessions &&
      !single &&
      tokens.some(({ subjectType }) => subjectType === "user") &&
      "A user who is still signed in gets new tokens by reloading.",
    !single &&
      tokens.some(({ subjectType }) => subjectType === "client") &&
      "A client can obtain new tokens with its secret.",
  ].filter((effect) => typeof effect === "string");
}
