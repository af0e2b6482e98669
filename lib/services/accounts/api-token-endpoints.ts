import { err, ok } from "neverthrow";
import { z } from "zod";
import type { ApiToken, User } from "@/lib/base/db/generated/client";
import { fieldProblem, problem } from "@/lib/base/http/problem";
import { text } from "@/lib/base/values/text";
import { count, oneOf } from "@/lib/base/values/typed-input";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { describeGrants, TOKEN_ROLES } from "@/lib/engine/contracts/permission";
import { Apps } from "@/lib/engine/contracts/settings/sso";
import { generateApiToken, hashApiToken } from "./accounts";

const DAY_MS = 86_400_000;
const withOwner = { owner: true } as const;

const ApiTokenView = z.object({
  id: z.string(),
  name: z.string(),
  role: z.enum(TOKEN_ROLES),
  apps: z.array(z.string()),
  mayActThroughMcp: z.boolean(),
  owner: z.string(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable(),
});
export type ApiTokenView = z.infer<typeof ApiTokenView>;

export const apiTokenEndpoints = [
  endpoint({
    route: "GET /api-tokens",
    summary: "List the console's API tokens",
    role: "admin",
    response: list(ApiTokenView),
    handle: async ({ services }) => {
      const tokens = await services.db.apiToken.findMany({ include: withOwner, orderBy: { createdAt: "desc" } });
      return ok({ items: tokens.map(toView) });
    },
  }),
  endpoint({
    route: "POST /api-tokens",
    summary: "Create an API token. It never has more rights than its owner has at the time of a call",
    role: "admin",
    status: 201,
    body: z.strictObject({
      name: text(100),
      role: oneOf(TOKEN_ROLES),
      apps: Apps.default([]),
      days: count(1, 3650).optional(),
      mayActThroughMcp: z.boolean().default(false).describe("Let an assistant run actions, and not only preview them"),
      ...AuditReason,
    }),
    response: ApiTokenView.extend({ token: z.string().describe("Shown this once") }),
    handle: ({ services, actor, body: { name, role, apps, days, mayActThroughMcp, reason } }) =>
      changeConsole(services, { actor, kind: "api-token.create", reason }, async (tx) => {
        if (mayActThroughMcp && role !== "operator" && role !== "admin")
          return err(fieldProblem(400, "mayActThroughMcp", "needs the operator or admin role"));
        const token = generateApiToken();
        const expiresAt = days === undefined ? null : new Date(Date.now() + days * DAY_MS);
        const data = {
          name,
          role,
          apps,
          expiresAt,
          mayActThroughMcp,
          hash: hashApiToken(token),
          ownerId: actor.userId,
        };
        const view = toView(await tx.apiToken.create({ data, include: withOwner }));
        return ok({
          title: `Create the API token ${name}`,
          after: {
            role: describeGrants([view]),
            expiresAt: view.expiresAt,
            ...(mayActThroughMcp && { mayActThroughMcp }),
          },
          value: { ...view, token },
        });
      }),
  }),
  endpoint({
    route: "DELETE /api-tokens/{id}",
    summary: "Delete an API token",
    role: "admin",
    body: z.strictObject(AuditReason),
    response: ApiTokenView,
    handle: ({ services, actor, params: { id }, body }) =>
      changeConsole(services, { actor, kind: "api-token.delete", reason: body.reason }, async (tx) => {
        const token = await tx.apiToken.findUnique({ where: { id }, include: withOwner });
        if (!token) return err(problem(404, "There is no such API token."));
        await tx.apiToken.delete({ where: { id } });
        return ok({
          title: `Delete the API token ${token.name}`,
          before: { role: describeGrants([token]) },
          value: toView(token),
        });
      }),
  }),
] as const;

function toView({
  id,
  name,
  role,
  apps,
  mayActThroughMcp,
  owner,
  createdAt,
  expiresAt,
}: ApiToken & { owner: User }): ApiTokenView {
  return {
    id,
    name,
    role,
    apps,
    mayActThroughMcp,
    owner: owner.email,
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt?.toISOString() ?? null,
  };
}
