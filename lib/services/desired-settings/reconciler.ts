import { groupBy } from "@/lib/base/values/collections";
import { lockApp } from "@/lib/engine/actions/lock";
import { runAction } from "@/lib/engine/actions/runner";
import { recordRefusal } from "@/lib/engine/audit/write";
import type { Job } from "@/lib/engine/contracts/job";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { omit, pick, unlike } from "@/lib/engine/contracts/values";
import { loadNodes } from "@/lib/engine/fleet/load";
import { type OnNode, type Surveyed, surveySettings } from "./compare";
import { MOST_REFUSALS } from "./judge";
import { findSetting, type Setting, traceKey, tracesOf } from "./store";

/** Compares each poll with the app's desired settings, once, and gives a node what it lacks. */
export const keeper: Job = {
  name: "Keeping desired settings",
  everyMs: 300,
  async run(services) {
    const polled = await services.db.$queryRaw<{ id: number; app: string }[]>`
      UPDATE "NodeState" state SET "comparedAt" = "answeredAt" FROM "Node" node
      WHERE node.id = state."nodeId" AND "answeredAt" IS DISTINCT FROM "comparedAt"
        AND node.app IN (SELECT app FROM "DesiredSetting")
      RETURNING node.id, node.app`;
    await Promise.all(
      groupBy(polled, ({ app }) => app).map(async (ofApp) => {
        const nodes = await loadNodes(
          services,
          ofApp[0].app,
          ofApp.map(({ id }) => id),
        );
        for (const surveyed of await surveySettings(services, nodes)) {
          for (const onNode of surveyed.nodes) {
            await observe(services, surveyed.setting, onNode);
            if (Object.keys(onNode.due).length > 0) await give(services, surveyed, onNode);
          }
        }
      }),
    );
  },
};

/** Notes a new life with the values that it began with, and the desired values that the node has without being given them. */
async function observe({ db }: Services, setting: Setting, { node, seen }: OnNode): Promise<void> {
  if (!seen) return;
  const { life, startedAt, values, trace } = seen;
  const current = trace?.life === life ? trace : undefined;
  const agreed = omit(setting.values, unlike(setting.values, values));
  if (current && unlike(agreed, current.held).length === 0) return;

  await db.$transaction(async (tx) => {
    await lockApp(tx, setting.app);
    const latest = await findSetting(tx, setting);
    const latestTrace = (await tracesOf(tx, setting)).find(({ nodeId }) => nodeId === node.id);
    if (latest?.revision !== setting.revision || Number(latestTrace?.changedAt ?? 0) !== Number(trace?.changedAt ?? 0))
      return;

    const id = { nodeId: node.id, kind: setting.kind, subject: setting.subject };
    const begun = {
      life,
      own: values,
      held: agreed,
      refusals: 0,
      reason: null,
      changedAt: node.answeredAt ?? new Date(),
    };
    const update = current ? { held: { ...current.held, ...agreed } } : begun;
    await tx.nodeSetting.upsert({ where: traceKey(id), update, create: { ...id, ...begun } });

    // A JVM that was running before the console met it may have been changed by anyone.
    if (current || !(trace || startedAt > setting.at.getTime())) return;
    const { app, kind, subject } = setting;
    const defaults = { ...pick(values, Object.keys(setting.values)), ...setting.defaults };
    const newDefaults = pick(values, unlike(defaults, values));
    await tx.desiredSetting.updateMany({ where: { app, kind, subject }, data: { defaults, newDefaults } });
  });
}

async function give(services: Services, { setting, subject, name }: Surveyed, onNode: OnNode): Promise<void> {
  const { app, kind } = setting;
  const { node, due, seen } = onNode;
  const input = { ...subject, ...due };
  const drifted =
    seen?.trace?.life === seen?.life && Object.keys(due).some((field) => field in (seen?.trace?.held ?? {}));
  const reason = drifted
    ? "It had been changed outside the console."
    : `It is the desired setting of ${app}, which ${node.name} did not have.`;
  const request = { kind, ...input, nodes: [node.name], keep: false, reason };

  // A preview leaves no audit entry, so a node that goes on refusing does not fill the log.
  const preview = await runAction(services, THE_CONSOLE, app, { ...request, dryRun: true });
  const planned = preview.map(({ results }) => results[0]).unwrapOr(undefined);
  // If the node is no longer as it was polled, the next poll decides.
  const polled = pick(seen?.values ?? {}, Object.keys(planned?.before ?? {}));
  if (planned?.silent || unlike(polled, planned?.before ?? {}).length > 0) return;

  const sent = planned?.outcome === "ready";
  const answer = sent
    ? await runAction(services, THE_CONSOLE, app, { ...request, expect: { [node.name]: polled } })
    : preview;
  const refusal = answer.match(
    ({ results: [result] }) => (result?.outcome === "refused" && !result.silent ? result.reason : undefined),
    ({ status, detail }) => (status === 409 ? undefined : detail),
  );
  if (refusal === undefined) return;

  const [trace] = await services.db.nodeSetting.updateManyAndReturn({
    where: { nodeId: node.id, kind, subject: setting.subject },
    data: { refusals: { increment: 1 }, reason: refusal },
  });
  if (trace?.refusals === MOST_REFUSALS && !sent) {
    const intent = { title: `Give ${name} its desired setting`, reason, input, nodes: [node.name] };
    await recordRefusal(services.db, { app, kind }, intent, refusal);
  }
  services.changes.publish({ app });
}
