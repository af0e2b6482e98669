import { err, ok, type Result } from "neverthrow";
import type { User } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log";
import { text } from "@/lib/base/values/text";
import { lockConsole, recordChange } from "@/lib/engine/audit/console-change";
import { describeGrants } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import type { SsoSettings } from "@/lib/engine/contracts/settings/sso";
import { grantsOf } from "./grants";
import { type Claims, groupOf, membershipsOf, summaryOf } from "./sso-claims";
import type { SsoRefusal } from "./sso-refusals";

/** Finds or adds the user. One is known by issuer and subject, and never takes over another by having its address. */
export async function admit({ db }: Services, sso: SsoSettings, claims: Claims): Promise<Result<User, SsoRefusal>> {
  const identity = { providerId: "oidc", accountId: JSON.stringify([claims.iss, claims.sub]) };
  const groups = membershipsOf(claims, sso);
  // Unknown is not none, so the roles on record stay as they are.
  if (!groups) return err("too-many-groups");
  const names = [claims.email_verified !== false && claims.email, claims.preferred_username, claims.sub];
  const email = names.map((name) => text(254).safeParse(name).data?.toLowerCase()).find(Boolean);
  const rolesOf = (of: string[]): string =>
    describeGrants(grantsOf({ sso: true, groups: of, role: "viewer", apps: [] }, sso.groups));
  const hasRole = sso.groups.some((grant) => groups.includes(groupOf(grant)));
  if (!hasRole) log.warn(summaryOf(claims, sso), "A single sign-on user matches no entry of sso.groups");

  return db.$transaction(async (tx) => {
    await lockConsole(tx);
    const known = await tx.user.findFirst({ where: { accounts: { some: identity } } });
    if (!known && !hasRole) return err("no-role");
    if (!email) return err("failed");
    const namesake = await tx.user.findUnique({ where: { email } });
    if (!known && namesake) return err("taken");

    // Also without a role, so that the user's other sessions and API tokens lose theirs.
    const user = known
      ? await tx.user.update({ where: { id: known.id }, data: { groups, ...(namesake ? {} : { email, name: email }) } })
      : await tx.user.create({ data: { email, name: email, sso: true, groups, accounts: { create: identity } } });
    const [before, after] = [known ? rolesOf(known.groups) : undefined, rolesOf(groups)];
    if (before !== after) {
      await recordChange(
        tx,
        { actor: "Single sign-on", kind: known ? "user.edit" : "user.add" },
        {
          title: `${known ? "Change the role of" : "Add the user"} ${user.email}`,
          before: before === undefined ? undefined : { role: before },
          after: { role: after },
        },
      );
    }
    return hasRole ? ok(user) : err("no-role");
  });
}
