import { okAsync } from "neverthrow";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { counted } from "@/lib/base/values/words";
import { searchLedger } from "../ledger/operations";
import type { TokenService } from "../probe";

const TOKEN_EXCHANGE = "urn:ietf:params:oauth:grant-type:token-exchange";

const UNTRACED =
  "A token that was obtained by token exchange before the agent was attached has no known source, so it is not revoked with its source. Revoke by user to include it.";

/** Sentences about the tokens that a revocation's preview cannot count. */
export function blindSpotsOf(
  jvm: Jvm,
  { id, family, user }: Partial<Record<"id" | "family" | "user", string | undefined>>,
  service: TokenService | undefined,
): Reply<string[]> {
  const unreadable = id === undefined && family === undefined ? (service?.import.unreadable ?? 0) : 0;
  const unlisted =
    unreadable > 0
      ? [
          `The server cannot read ${counted(unreadable, "authorization")} in its store, whose tokens are not counted here.`,
        ]
      : [];
  // The starter sees every exchange, and an exchange keeps the user.
  const hasStarter = service?.capabilities.includes("claim-rules");
  if (hasStarter || user !== undefined) return okAsync(unlisted);
  return searchLedger(jvm, { grant: TOKEN_EXCHANGE, status: "active", limit: 1 }).map(({ tokens }) =>
    tokens.length > 0 ? [UNTRACED, ...unlisted] : unlisted,
  );
}
