import { createHash } from "node:crypto";
import { err, ok } from "neverthrow";
import { z } from "zod";
import { problem } from "@/lib/base/http/problem";
import { lockApp } from "@/lib/engine/actions/lock";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import type { SettingKey } from "@/lib/engine/contracts/action-hooks";
import { ValuesSchema } from "@/lib/engine/contracts/action-result";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { pick } from "@/lib/engine/contracts/values";
import { loadApp } from "@/lib/engine/fleet/load";
import { refuseIfDeclared, settingKey } from "@/lib/services/declared";
import { type ComparedSetting, compareSettings } from "./compare";
import { persistenceXml } from "./export";
import { State } from "./judge";
import { forgetSetting } from "./kept";
import { POLICY_FIELDS } from "./policy";
import { policyOf, type Setting, settingsOf } from "./store";

const PolicyView = z.object({ restoreDrift: z.boolean(), unattendedTypeChanges: z.boolean() });

const SettingView = z.object({
  id: z.string(),
  kind: z.string().describe("The action that sets it"),
  subject: ValuesSchema,
  name: z.string(),
  values: ValuesSchema,
  defaults: ValuesSchema.describe("What the application starts with, as last seen"),
  by: z.string(),
  at: z.iso.datetime(),
  nodes: z.array(
    z.object({ node: z.string(), state: State, values: ValuesSchema.optional(), reason: z.string().optional() }),
  ),
});
export type SettingView = z.infer<typeof SettingView>;

export const settingEndpoints = [
  endpoint({
    route: "GET /apps/{app}/settings",
    summary: "An app's desired settings, whether each node has them, and the same as persistence.xml properties",
    role: "viewer",
    response: list(SettingView).extend({ policy: PolicyView, persistenceXml: z.string() }),
    handle: ({ services, params: { app } }) =>
      loadApp(services, app).map(async (nodes) => {
        const settings = (await compareSettings(services, nodes)).filter(isKept);
        const sources = settings.map(({ desiredState, subject, setting }) => ({
          ...desiredState.source(subject, setting.values, nodes),
          unit: typeof subject.unit === "string" ? subject.unit : null,
        }));
        const policy = await policyOf(services.db, app);
        return { items: settings.map(toView), policy, persistenceXml: persistenceXml(sources) };
      }),
  }),
  endpoint({
    route: "DELETE /apps/{app}/settings/{id}",
    summary: "Forget a desired setting. The nodes keep their values until they restart",
    role: "operator",
    body: z.strictObject(AuditReason),
    response: z.object({ id: z.string() }),
    handle: ({ services, actor, params: { app, id }, body: { reason } }) =>
      loadApp(services, app)
        .map((nodes) => compareSettings(services, nodes))
        .andThen((compared) =>
          changeConsole(services, { actor, kind: "setting.forget", reason }, async (tx) => {
            await lockApp(tx, app);
            const setting = (await settingsOf(tx, app)).find((each) => idOf(each) === id);
            if (!setting) return err(problem(404, `${app} has no such desired setting.`));
            const owned = await refuseIfDeclared(tx, "setting", settingKey(setting));
            if (owned) return err(owned);
            await forgetSetting(tx, setting);
            const name = compared.find((each) => idOf(each.key) === id)?.name ?? setting.subject;
            return ok({ app, title: `Forget the desired setting of ${name}`, before: setting.values, value: { id } });
          }),
        ),
  }),
  endpoint({
    route: "PATCH /apps/{app}/policy",
    summary: "Set what the console may do automatically to keep an app's desired settings",
    role: "admin",
    body: z.strictObject(POLICY_FIELDS).partial().extend(AuditReason),
    response: PolicyView,
    handle: ({ services, actor, params: { app }, body: { reason, ...change } }) =>
      loadApp(services, app).andThen(() =>
        changeConsole(services, { actor, kind: "policy.set", reason }, async (tx) => {
          const owned = await refuseIfDeclared(tx, "policy", app);
          if (owned) return err(owned);
          const before = await policyOf(tx, app);
          await tx.appPolicy.upsert({ where: { app }, update: change, create: { app, ...change } });
          const after = await policyOf(tx, app);
          return ok({ app, title: "Change the policy for desired settings", before, after, value: after });
        }),
      ),
  }),
] as const;

function idOf({ kind, subject }: SettingKey): string {
  return createHash("sha256").update(`${kind} ${subject}`).digest("hex").slice(0, 16);
}

type KeptSetting = ComparedSetting & { setting: Setting };

function isKept(compared: ComparedSetting): compared is KeptSetting {
  return compared.setting !== undefined;
}

function toView({ setting, subject, name, nodes }: KeptSetting): SettingView {
  return {
    ...setting,
    id: idOf(setting),
    subject,
    name,
    defaults: { ...setting.defaults, ...setting.newDefaults },
    at: setting.at.toISOString(),
    nodes: nodes.map(({ node, state, seen, reason }) => ({
      node: node.name,
      state,
      values: seen && pick(seen.values, Object.keys(setting.values)),
      reason,
    })),
  };
}
