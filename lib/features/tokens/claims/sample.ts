import { err, ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { queryJson } from "@/lib/protocols/connector/operations";
import { type Client, readClients } from "../accounts";
import { askLedgers, firstAnswer } from "../ledger/ask";
import { TOKEN_FORMATS } from "../ledger/token";
import { requireClaimRules } from "../probe";
import { grantName } from "./describe";
import { Claim } from "./preview";
import { Rules } from "./rule";
import { RULES_BEAN } from "./rules";
import { givesIdToken, readWarnings } from "./warnings";

const Sample = z.strictObject({
  rules: Rules,
  client: text(200),
  grant: text(200),
  tokenType: z.enum(["access", "id"]).default("access"),
  user: text(500).optional().describe("Looked up as at a sign-in. Client credentials have none"),
  parameters: z.record(text(100), z.array(z.string().max(1000)).max(50)).optional(),
});
type Sample = z.output<typeof Sample>;

const Answer = z.object({
  format: z.enum(TOKEN_FORMATS),
  claims: z.array(Claim),
  skippedBecause: z.array(z.string().nullable()).describe("For each rule, why it set nothing; null where it did"),
  startedBy: z
    .string()
    .optional()
    .describe("The grant that the authorization is taken to have started with. Connector 0.1.0 leaves it out"),
});

const SampleToken = Answer.extend({
  warnings: z.array(z.string()).describe("Why a real token would differ, and what in the rules can match no token"),
});

export const sampleEndpoint = endpoint({
  route: "POST /apps/{app}/claim-rules/preview",
  summary: "The claims that a token would get under these rules. Nothing is saved or issued",
  role: "admin",
  body: Sample,
  response: SampleToken,
  handle: ({ services, params: { app }, body }) =>
    askLedgers(services, { app, key: null, read: (jvm) => previewToken(jvm, body) }).andThen(firstAnswer),
});

function previewToken(jvm: Jvm, asked: Sample): Reply<z.infer<typeof SampleToken>> {
  const sample = { ...asked, user: asked.grant === "client_credentials" ? undefined : asked.user };
  return requireClaimRules(jvm)
    .andThen(() => readClients(jvm, sample.client))
    .andThen(({ clients: [client] }) => {
      const reason = client ? whyNeverIssued(sample, client) : `There is no client "${sample.client}".`;
      return client && !reason ? ok(client) : err(failure("invalid", reason ?? ""));
    })
    .andThen((client) =>
      ResultAsync.combine([
        queryJson(jvm, Answer, RULES_BEAN, "preview", JSON.stringify(sample)),
        readWarnings(jvm, sample.rules),
      ]).map(([answer, warnings]) => ({ ...answer, warnings: [...caveats(sample, client, answer), ...warnings] })),
    );
}

function whyNeverIssued({ tokenType, grant }: Sample, { client, scopes }: Client): string | undefined {
  if (tokenType !== "id") return undefined;
  if (!givesIdToken(grant)) return `The grant ${grantName(grant)} never gives an ID token.`;
  return scopes.includes("openid") ? undefined : `${client} gets no ID token, because it lacks the scope openid.`;
}

function caveats({ grant, tokenType, user }: Sample, client: Client, { startedBy }: z.infer<typeof Answer>): string[] {
  const oldConnector = startedBy === undefined;
  return [
    !client.grants.includes(grant) &&
      `${client.client} may not use the grant ${grantName(grant)}, so the server would refuse this request.`,
    !user &&
      ["authorization_code", "refresh_token", "device_code"].includes(grantName(grant)) &&
      "A real token of this grant has a user. Name one to see the claims that come from the user.",
    oldConnector &&
      grant === "refresh_token" &&
      "This node's connector leaves out the claims that a refreshed token keeps from its first grant. Upgrade it, or preview that grant.",
    oldConnector &&
      tokenType === "id" &&
      "This node's connector previews an ID token with the lifetime of an access token. A real one lasts 30 minutes, unless a customizer changes that.",
  ].filter((caveat) => typeof caveat === "string");
}
