import { err, ok, okAsync, type Result } from "neverthrow";
import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { User } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem, problem } from "@/lib/base/http/problem";
import { text } from "@/lib/base/values/text";
import { oneOf } from "@/lib/base/values/typed-input";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { describeGrants, highestRole, ROLES } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { Apps } from "@/lib/engine/contracts/settings/sso";
import { createUser, generatePassword, hasPassword, MIN_PASSWORD_LENGTH, setPassword } from "./accounts";
import { Attempt, TOO_MANY_ATTEMPTS } from "./attempts";
import { GrantView, grantsOf } from "./grants";

const Password = text(128).min(MIN_PASSWORD_LENGTH, `must have at least ${MIN_PASSWORD_LENGTH} characters`);
const Email = z.string().trim().toLowerCase().pipe(z.email("is not an e-mail address").max(254));

const Rights = z.object({
  role: z.enum(ROLES).optional().describe("The highest among the grants"),
  grants: z.array(GrantView),
});

const UserView = Rights.extend({
  id: z.string(),
  email: z.string(),
  sso: z.boolean().describe("Signs in through single sign-on, and has the roles of their groups"),
  createdAt: z.iso.datetime(),
});
export type UserView = z.infer<typeof UserView>;
const UserWithPassword = UserView.extend({
  password: z.string().optional().describe("A generated password, shown this once"),
});

export const userEndpoints = [
  endpoint({
    route: "GET /me",
    summary: "Who the caller is",
    role: "viewer",
    keepsToApps: true,
    response: Rights.extend({ userId: z.string(), email: z.string(), readOnly: z.boolean() }),
    handle: ({ services, actor }) =>
      okAsync({ ...actor, role: highestRole(actor), readOnly: services.settings.readOnly }),
  }),
  endpoint({
    route: "POST /me/password",
    summary: "Change your own password, which signs you out everywhere",
    role: "viewer",
    keepsToApps: true,
    body: z.strictObject({ current: text(128), password: Password }),
    response: z.object({}),
    async handle({ services, actor, body }) {
      if (!(await new Attempt(services.db).mayChangePassword(actor.userId)))
        return err(problem(429, TOO_MANY_ATTEMPTS));
      return changeConsole(services, { actor, kind: "user.password" }, async (tx) => {
        if (!(await hasPassword(tx, actor.userId, body.current)))
          return err(fieldProblem(400, "current", "is not your password"));
        await setPassword(tx, actor.userId, body.password);
        return ok({ title: `Change the password of ${actor.email}`, value: {} });
      });
    },
  }),
  endpoint({
    route: "GET /users",
    summary: "List the console's users",
    role: "admin",
    response: list(UserView),
    handle: async ({ services }) =>
      ok({
        items: (await services.db.user.findMany({ orderBy: { email: "asc" } })).map((user) => toView(services, user)),
      }),
  }),
  endpoint({
    route: "POST /users",
    summary: "Add a user. Without a password, one is generated",
    role: "admin",
    status: 201,
    body: z.strictObject({
      email: Email,
      role: oneOf(ROLES),
      apps: Apps.default([]),
      password: Password.optional(),
      ...AuditReason,
    }),
    response: UserWithPassword,
    handle: ({ services, actor, body: { email, role, apps, password, reason } }) =>
      changeConsole(services, { actor, kind: "user.add", reason }, async (tx) => {
        if (await tx.user.findUnique({ where: { email } }))
          return err(fieldProblem(409, "email", "belongs to a user already"));
        const account = { email, password: password ?? generatePassword() };
        const user = await createUser(tx, account, role, apps);
        const value = { ...toView(services, user), password: password ? undefined : account.password };
        return ok({ title: `Add the user ${email}`, after: audited(value), value });
      }),
  }),
  endpoint({
    route: "PATCH /users/{id}",
    summary: "Change a user's role, or give them a new password",
    role: "admin",
    body: z.strictObject({
      role: oneOf(ROLES).optional(),
      apps: Apps.optional(),
      resetPassword: z.boolean().optional(),
      ...AuditReason,
    }),
    response: UserWithPassword,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "user.edit", reason: body.reason }, async (tx) =>
        (await findUnlessLastAdmin(tx, params.id, body)).andThen(unlessSso).asyncMap(async (before) => {
          const user = await tx.user.update({ where: { id: before.id }, data: { role: body.role, apps: body.apps } });
          const password = body.resetPassword ? generatePassword() : undefined;
          // Admins who reset their own password stay signed in here, or they could never read the new one.
          if (password) await setPassword(tx, user.id, password, actor.sessionId);
          return {
            title: `${password ? "Reset the password" : "Change the role"} of ${user.email}`,
            before: audited(toView(services, before)),
            after: audited(toView(services, user)),
            value: { ...toView(services, user), password },
          };
        }),
      ),
  }),
  endpoint({
    route: "DELETE /users/{id}",
    summary: "Remove a user, with their sessions and API tokens",
    role: "admin",
    body: z.strictObject(AuditReason),
    response: UserView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "user.remove", reason: body.reason }, async (tx) =>
        (await findUnlessLastAdmin(tx, params.id, { role: "viewer" })).asyncMap(async (user) => {
          await tx.user.delete({ where: { id: user.id } });
          return {
            title: `Remove the user ${user.email}`,
            before: audited(toView(services, user)),
            value: toView(services, user),
          };
        }),
      ),
  }),
] as const;

async function findUnlessLastAdmin(
  tx: Transaction,
  id: string,
  change: { role?: User["role"] | undefined; apps?: string[] | undefined },
): Promise<Result<User, Problem>> {
  const user = await tx.user.findUnique({ where: { id } });
  if (!user) return err(problem(404, "There is no such user."));
  const { role = user.role, apps = user.apps } = change;
  // One with a password, for the day that the identity provider is down.
  const admins = await tx.user.findMany({ where: { role: "admin", sso: false, apps: { isEmpty: true } }, take: 2 });
  if (admins.length === 1 && admins[0]?.id === id && (role !== "admin" || apps.length > 0)) {
    return err(problem(409, `${user.email} is the last admin. Make another user an admin first.`));
  }
  return ok(user);
}

function unlessSso(user: User): Result<User, Problem> {
  return user.sso
    ? err(problem(409, `${user.email} signs in through single sign-on, and has the roles of their groups.`))
    : ok(user);
}

function audited({ grants }: UserView): { role: string } {
  return { role: describeGrants(grants) };
}

function toView({ settings }: Services, user: User): UserView {
  const grants = grantsOf(user, settings.sso?.groups);
  return { ...user, grants, role: highestRole({ grants }), createdAt: user.createdAt.toISOString() };
}
