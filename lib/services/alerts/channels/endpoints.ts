import { err, ok } from "neverthrow";
import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { AlertChannel } from "@/lib/base/db/generated/client";
import { fieldProblem, type OrProblem, type Problem, problem } from "@/lib/base/http/problem";
import { listed } from "@/lib/base/values/words";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import type { Values } from "@/lib/engine/contracts/action";
import { ValuesSchema } from "@/lib/engine/contracts/action-result";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { type Actor, nameOf } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { refuseIfDeclared } from "@/lib/services/declared";
import { testMessage } from "../message";
import { retryNow } from "../outbox";
import { CHANNEL_SHAPES, type ChannelInput } from "./input";
import { send } from "./send";
import { storeChannel } from "./store";

const ChannelView = z.object({
  name: z.string(),
  kind: z.enum(["webhook", "slack", "email", "alertmanager"]),
  settings: ValuesSchema.describe("All but the secrets"),
  waiting: z.number().describe("Messages in the outbox"),
  triedAt: z.iso.datetime().nullable(),
  problem: z.string().nullable().describe("Why the last attempt failed"),
});
export type ChannelView = z.infer<typeof ChannelView>;

const { webhook, slack, email, alertmanager } = CHANNEL_SHAPES;
const ChannelBody = z.discriminatedUnion("kind", [
  webhook.extend(AuditReason),
  slack.extend(AuditReason),
  email.extend(AuditReason),
  alertmanager.extend(AuditReason),
]);

export const channelEndpoints = [
  endpoint({
    route: "GET /alert-channels",
    summary: "Where alerts are sent, and how that goes",
    role: "viewer",
    keepsToApps: true,
    response: list(ChannelView),
    handle: async ({ services: { db } }) => {
      const channels = await db.alertChannel.findMany({ orderBy: { name: "asc" } });
      return ok({ items: await Promise.all(channels.map((channel) => toView(db, channel))) });
    },
  }),
  endpoint({
    route: "POST /alert-channels",
    summary: "Add a channel",
    role: "admin",
    status: 201,
    body: ChannelBody,
    response: ChannelView,
    handle: ({ services, actor, body }) => save(services, actor, body),
  }),
  endpoint({
    route: "PUT /alert-channels/{name}",
    summary: "Replace a channel's settings. Secrets that are left out stay",
    role: "admin",
    body: ChannelBody,
    response: ChannelView,
    handle: ({ services, actor, params, body }) => save(services, actor, body, params.name),
  }),
  endpoint({
    route: "DELETE /alert-channels/{name}",
    summary: "Remove a channel, with its queued messages",
    role: "admin",
    body: z.strictObject(AuditReason),
    response: ChannelView,
    handle: ({ services, actor, params: { name }, body: { reason } }) =>
      changeConsole(services, { actor, kind: "alert-channel.remove", reason }, async (tx) => {
        const channel = await tx.alertChannel.findUnique({ where: { name } });
        if (!channel) return err(noSuchChannel(name));
        const owned = await refuseIfDeclared(tx, "alert-channel", name);
        if (owned) return err(owned);
        const rules = (await tx.alertRule.findMany({ where: { channels: { has: name } } })).map((rule) => rule.name);
        if (rules.length > 0) return err(problem(409, `Take ${name} out of these rules first: ${listed(rules)}.`));
        const value = await toView(tx, channel);
        await tx.alertChannel.delete({ where: { name } });
        return ok({ title: `Remove the alert channel ${name}`, before: valuesOf(channel), value });
      }),
  }),
  endpoint({
    route: "POST /alert-channels/{name}/test",
    summary: "Send a test message now, once, and return the result",
    role: "admin",
    response: z.object({ delivered: z.boolean(), problem: z.string().optional() }),
    handle: async ({ services, actor, params: { name } }) => {
      const channel = await services.db.alertChannel.findUnique({ where: { name } });
      if (!channel) return err(noSuchChannel(name));
      const now = Date.now();
      const sent = await send(services, channel, testMessage(name, nameOf(actor), now), now);
      if (sent.isOk()) await retryNow(services.db, name, now);
      return ok(sent.isOk() ? { delivered: true } : { delivered: false, problem: sent.error });
    },
  }),
] as const;

function save(
  services: Services,
  actor: Actor,
  { reason, ...input }: z.output<typeof ChannelBody>,
  replacing?: string,
): OrProblem<ChannelView> {
  const { name } = input;
  const kind = replacing === undefined ? "alert-channel.add" : "alert-channel.edit";
  return changeConsole(services, { actor, kind, reason }, async (tx) => {
    const before = await tx.alertChannel.findUnique({ where: { name: replacing ?? name } });
    if (replacing === undefined && before) return err(fieldProblem(409, "name", "another channel has this name"));
    if (replacing !== undefined && !before) return err(noSuchChannel(replacing));
    if (before && before.name !== name) return err(fieldProblem(400, "name", "cannot be changed"));
    const owned = await refuseIfDeclared(tx, "alert-channel", name);
    if (owned) return err(owned);
    return (await storeChannel(tx, services.vault, input)).asyncMap(async (after) => ({
      title: `${before ? "Edit" : "Add"} the alert channel ${name}`,
      before: before ? valuesOf(before) : undefined,
      after: { ...valuesOf(after), ...secretsGiven(input) },
      value: await toView(tx, after),
    }));
  });
}

/** The audit log says which secrets were set, and never to what. */
function secretsGiven(input: ChannelInput): Values {
  const secrets = input.kind === "webhook" || input.kind === "slack" ? ["url", "key"] : ["password"];
  const given = Object.keys(input).filter((field) => secrets.includes(field));
  return given.length > 0 ? { "secrets set": given.join(", ") } : {};
}

function noSuchChannel(name: string): Problem {
  return problem(404, `There is no channel named "${name}".`);
}

function valuesOf({ kind, settings }: AlertChannel): Values {
  return { kind, ...(settings as Values) };
}

async function toView(db: Transaction, { name, kind, settings }: AlertChannel): Promise<ChannelView> {
  const waiting = await db.alertDelivery.count({ where: { channelName: name, state: "waiting" } });
  const last = await db.alertDelivery.findFirst({
    where: { channelName: name, triedAt: { not: null } },
    orderBy: { triedAt: "desc" },
  });
  return {
    name,
    kind: ChannelView.shape.kind.parse(kind),
    settings: settings as Values,
    waiting,
    triedAt: last?.triedAt?.toISOString() ?? null,
    problem: last?.problem ?? null,
  };
}
