import { z } from "zod";
import type { User } from "@/lib/base/db/generated/client";
import { type Grant, TOKEN_ROLES } from "@/lib/engine/contracts/permission";
import type { GroupGrant } from "@/lib/engine/contracts/settings/sso";
import { groupOf } from "./sso-claims";

export const GrantView = z.object({ role: z.enum(TOKEN_ROLES), apps: z.array(z.string()) });

/** Those of a user from single sign-on follow the present mapping of the groups that they had at their last sign-in. */
export function grantsOf(
  user: Pick<User, "sso" | "groups" | "role" | "apps">,
  mapping: readonly GroupGrant[] = [],
): Grant[] {
  const grants = user.sso ? mapping.filter((grant) => user.groups.includes(groupOf(grant))) : [user];
  return grants.map(({ role, apps }) => ({ role, apps }));
}
