import { counted } from "@/lib/base/values/words";
import type { OnNode } from "@/lib/engine/fleet/combine";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { resourceServersOf } from "./activity";
import type { TokenService } from "./probe";
import { unreadableFindings } from "./unreadable";

defineFindingKinds("tokens", [
  "unrecorded",
  "missed",
  "ledger-in-memory",
  "failing",
  "rules-bypassed",
  "unreadable",
  "store-unreadable",
  "ledger-outdated",
  "list-incomplete",
  "resource-server-behind",
]);

type Gap = Pick<Finding, "kind" | "severity" | "title" | "evidence"> & Partial<Pick<Finding, "subject">>;

const FORMATS = { jwt: "JWTs", opaque: "opaque tokens" } as const;

export function tokenFindings(services: OnNode<TokenService>[]): Finding[] {
  const behind = resourceServersOf(services).filter(({ caughtUp, listening }) => !caughtUp && !listening);
  return [
    ...services.flatMap((service) =>
      gapsOf(service).map((gap) => ({ ...gap, subject: { node: service.node, ...gap.subject } })),
    ),
    ...unreadableFindings(services),
    ...behind.map(
      ({ name, lastSeenAt }): Finding => ({
        kind: "tokens.resource-server-behind",
        severity: "warning",
        title: `${name} has missed a revocation`,
        evidence:
          "It has stopped asking for the revocation feed. If it still runs, it rejects every JWT, or accepts revoked ones where it is set to fail open.",
        subject: { resourceServer: name },
        since: lastSeenAt,
      }),
    ),
  ];
}

/** Each way in which tokens get past the connector without any error. */
function gapsOf({
  node,
  unrecorded,
  missed,
  fallback,
  listsStore,
  overflowed,
  upgradeFailure,
  failures,
  bypassed,
  ignoredCustomizers,
  import: { unreadable },
}: OnNode<TokenService>): Gap[] {
  const gaps: (Gap | false)[] = [
    unrecorded > 0 && {
      kind: "tokens.unrecorded",
      severity: "critical",
      title: `${node} issues tokens that cannot be listed or revoked`,
      evidence: `${counted(unrecorded, "token request")} succeeded without reaching the OAuth2AuthorizationService bean. Declare the store that the server uses as a bean.`,
    },
    missed > 0 && {
      kind: "tokens.missed",
      severity: "critical",
      title: `The ledger of ${node} has missed tokens`,
      evidence: `It failed for so long that ${counted(missed, "authorization")} went unrecorded. A JWT among them cannot be denied until a restart imports it.`,
    },
    fallback !== null && {
      kind: "tokens.ledger-in-memory",
      severity: listsStore ? "advice" : "warning",
      title: `The token ledger of ${node} is in memory`,
      evidence: listsStore
        ? `Its database cannot hold the ledger (${fallback}). Tokens are listed from the server's own store and revoked there, but a restart forgets expired tokens, replaced JWTs and ended login sessions.`
        : `Its database cannot hold the ledger (${fallback}), so it is lost at a restart, and other nodes do not see it.`,
    },
    overflowed && {
      kind: "tokens.list-incomplete",
      severity: "warning",
      title: `${node} has more valid tokens than it can list`,
      evidence: `Its ledger is in memory and full, so the oldest are left out of lists, counts and the revocation feed. ${listsStore ? "Revoking by user, client or time still reaches them. " : ""}Raise beandeck.tokens.memory-capacity.`,
    },
    upgradeFailure !== null && {
      kind: "tokens.ledger-outdated",
      severity: "warning",
      title: `The token ledger of ${node} could not be upgraded`,
      evidence: `It could not create the table beandeck_exchange (${upgradeFailure}). Until it can, a token that was exchanged on another node or before a restart may outlive its source. Let the database account create tables for one start.`,
    },
    ...Object.entries(failures).map(
      ([task, cause]): Gap => ({
        kind: "tokens.failing",
        severity: "critical",
        title: `${task} is failing on ${node}`,
        evidence: cause,
        subject: { chore: task },
      }),
    ),
    ...(["jwt", "opaque"] as const).map((format): Gap | false => {
      const ignored = ignoredCustomizers.includes(format);
      return (
        (ignored || bypassed[format] > 0) && {
          kind: "tokens.rules-bypassed",
          subject: { format },
          severity: "warning",
          title: `Claim rules do not reach the ${FORMATS[format]} of ${node}`,
          evidence: ignored
            ? "The application has several OAuth2TokenCustomizer beans for them, so the server uses none. Merge them into one."
            : `${counted(bypassed[format], "token")} came from a custom OAuth2TokenGenerator that does not call the OAuth2TokenCustomizer bean. Hand it that bean.`,
        }
      );
    }),
    unreadable > 0 && {
      kind: "tokens.unreadable",
      severity: "advice",
      title: `${node} could not import ${counted(unreadable, "authorization")}`,
      evidence:
        "The server's own store cannot read an authorization if its client is gone, or if it holds a class that the store does not allow. The tokens of such an authorization are not listed.",
    },
  ];
  return gaps.filter((gap) => gap !== false);
}
