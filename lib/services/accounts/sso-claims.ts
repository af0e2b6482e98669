import { text } from "@/lib/base/values/text";
import type { GroupGrant, SsoSettings } from "@/lib/engine/contracts/settings/sso";

export type Claims = { iss: string; sub: string } & Record<string, unknown>;

/** A verified address and its domain are stored among a user's groups, under names that no provider's group may have. */
const RESERVED = "beandeck-verified:";

const GOOGLE = "https://accounts.google.com";

/** The stored group whose members get this role. */
export function groupOf({ group, email, domain }: GroupGrant): string {
  return group ?? (email ? `${RESERVED}email:${email}` : `${RESERVED}domain:${domain}`);
}

/** Undefined if the provider has withheld groups that could matter. */
export function membershipsOf(claims: Claims, sso: SsoSettings): string[] | undefined {
  const groups = groupsIn(claims, sso.groupsClaim);
  // Above 200 groups, Entra ID sends a pointer to Microsoft Graph in their place.
  const withheld = Object.hasOwn(Object(claims._claim_names), sso.groupsClaim) || claims.hasgroups === true;
  if (!groups && withheld && sso.groups.some(({ group }) => group)) return undefined;
  return [...(groups ?? []).filter((group) => !group.startsWith(RESERVED)), ...verifiedGroups(claims)];
}

/** What an admin needs in order to see why no role matched. */
export function summaryOf(claims: Claims, sso: SsoSettings): { user: string; verified: boolean; groups?: string[] } {
  return {
    user: text(254).safeParse(claims.email).data ?? claims.sub,
    verified: verifiedGroups(claims).length > 0,
    groups: groupsIn(claims, sso.groupsClaim),
  };
}

/** Whether the roles depend on something that these claims do not say. */
export function needsUserInfo(claims: Claims, sso: SsoSettings): boolean {
  const byAddress = sso.groups.some(({ group }) => !group);
  return !groupsIn(claims, sso.groupsClaim) || (byAddress && claims.email_verified === undefined);
}

/** The ID token's claims win. The user info's word that an address is verified counts only for that address. */
export function withUserInfo(claims: Claims, { email_verified, ...info }: Record<string, unknown>): Claims {
  const sameAddress = claims.email === undefined || claims.email === info.email;
  return { ...info, ...(sameAddress && { email_verified }), ...claims };
}

/** A claim's name may itself hold dots, as one that is a URL does. Undefined when there is no such claim. */
function groupsIn(claims: Claims, claim: string): string[] | undefined {
  const nested = claim.split(".").reduce<unknown>((within, name) => Object(within)[name], claims);
  const groups = claims[claim] ?? nested;
  return groups === undefined
    ? undefined
    : ([groups].flat().filter((group) => text(1000).safeParse(group).success) as string[]);
}

function verifiedGroups({ iss, email, email_verified: verified, hd }: Claims): string[] {
  // Amazon Cognito sends the word as a string. Only ASCII, since other letters can have an ASCII lower case.
  if ((verified !== true && verified !== "true") || typeof email !== "string" || !/^[!-~]{3,254}$/.test(email))
    return [];
  const address = email.toLowerCase();
  const domain = /^[^@]+@([^@]+)$/.exec(address)?.[1];
  // A private Google account keeps a company's address after its owner has left. Only the company's own have `hd`.
  const inDomain = domain && (iss !== GOOGLE || hd !== undefined);
  return [`${RESERVED}email:${address}`, ...(inDomain ? [`${RESERVED}domain:${domain}`] : [])];
}
