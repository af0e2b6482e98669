import { GRANTS, shortGrant } from "../ledger/token";
import type { Rule } from "./rule";

/** Where a rule takes its value from, in words. */
export function describeValue(rule: Rule): string {
  if (rule.from === "constant") return JSON.stringify(rule.value);
  if (rule.from === "user") return `the user's ${rule.attribute}`;
  const admitted = rule.pattern ? `it matches ${rule.pattern}` : `it is one of ${rule.allowed?.join(", ")}`;
  return `the parameter ${rule.parameter}, if ${admitted}`;
}

/** The tokens that a rule is for, as in "access tokens by client_credentials for billing". */
export function describeTokens({ tokenTypes = [], grants = [], clients = [] }: Rule): string {
  const parts = [
    new Set(tokenTypes).size === 1 ? `${tokenTypes[0] === "id" ? "ID" : "access"} tokens` : "tokens",
    grants.length > 0 && `by ${grants.map(grantName).join(" or ")}`,
    clients.length > 0 && `for ${clients.join(" or ")}`,
  ].filter(Boolean);
  return parts.join(" ").replace(/^tokens$/, "every token");
}

/** Only a standard grant is shortened, so that a mistyped one does not pass for it. */
export function grantName(grant: string): string {
  return GRANTS.some((known) => known === grant) ? shortGrant(grant) : grant;
}
