import { z } from "zod";
import type { User } from "../db/generated/client";
import { Name } from "../values/text";
import { oneOf } from "../values/typed-input";
import { type Grant, ROLES, TOKEN_ROLES } from "./permission";

export const Apps = z
  .array(Name)
  .max(200)
  .describe("Limits the role to these apps. Empty for all, and the console itself");

export const GrantView = z.object({ role: z.enum(TOKEN_ROLES), apps: z.array(z.string()) });

export const GroupGrant = z.strictObject({ group: z.string().min(1), role: oneOf(ROLES), apps: Apps.default([]) });
export type GroupGrant = z.output<typeof GroupGrant>;

/** Those of a user from single sign-on follow the present mapping of the groups that they had at their last sign-in. */
export function grantsOf(
  user: Pick<User, "sso" | "groups" | "role" | "apps">,
  mapping: readonly GroupGrant[] = [],
): Grant[] {
  const grants = user.sso ? mapping.filter(({ group }) => user.groups.includes(group)) : [user];
  return grants.map(({ role, apps }) => ({ role, apps }));
}
