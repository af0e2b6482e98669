import { groupBy } from "@/lib/base/values/collections";
import { lockApp } from "@/lib/engine/actions/lock";
import { runAction } from "@/lib/engine/actions/runner";
import { recordRefusal } from "@/lib/engine/audit/write";
import type { Job } from "@/lib/engine/contracts/job";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";
import { loadNodes } from "@/lib/engine/fleet/load";
import { type ComparedSetting, compareSettings, type OnNode } from "./compare";
import { MAX_REFUSALS } from "./judge";
import { findSetting, nodeRecordKey, nodeRecordsOf, type Setting } from "./store";

/** Compares each poll with the app's desired settings, once, and gives a node what it lacks. */
export const reconciler: Job = {
  name: "Reconciling desired settings",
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
        for (const compared of await compareSettings(services, nodes)) {
          for (const onNode of compared.nodes) {
            await observe(services, compared.setting, onNode);
            if (Object.keys(onNode.due).length > 0) await applyMissing(services, compared, onNode);
          }
        }
      }),
    );
  },
};

/** Notes a new life with the values that it began with, and the desired values that the node has without being given them. */
async function observe({ db }: Services, setting: Setting, { node, seen }: OnNode): Promise<void> {
  if (!seen) return;
  const { life, startedAt, values, record: trace } = seen;
  const current = trace?.life === life ? trace : undefined;
  const agreed = omit(setting.values, differingFields(setting.values, values));
  if (current && differingFields(agreed, current.held).length === 0) return;

  await db.$transaction(async (tx) => {
    await lockApp(tx, setting.app);
    const latest = await findSetting(tx, setting);
    const latestRecord = (await nodeRecordsOf(tx, setting)).find(({ nodeId }) => nodeId === node.id);
    if (latest?.revision !== setting.revision || Number(latestRecord?.changedAt ?? 0) !== Number(trace?.changedAt ?? 0))
      return;

    const id = { nodeId: node.id, kind: setting.kind, subject: setting.subject };
    const initial = {
      life,
      own: values,
      held: agreed,
      refusals: 0,
      reason: null,
      changedAt: node.answeredAt ?? new Date(),
    };
    const update = current ? { held: { ...current.held, ...agreed } } : initial;
    await tx.nodeSetting.upsert({ where: nodeRecordKey(id), update, create: { ...id, ...initial } });

    // A JVM that was running before the console met it may have been changed by anyone.
    if (current || !(trace || startedAt > setting.at.getTime())) return;
    const { app, kind, subject } = setting;
    const defaults = { ...pick(values, Object.keys(setting.values)), ...setting.defaults };
    const newDefaults = pick(values, differingFields(defaults, values));
    await tx.desiredSetting.updateMany({ where: { app, kind, subject }, data: { defaults, newDefaults } });
  });
}

async function applyMissing(
  services: Services,
  { setting, subject, name }: ComparedSetting,
  onNode: OnNode,
): Promise<void> {
  const { app, kind } = setting;
  const { node, due, seen } = onNode;
  const input = { ...subject, ...due };
  const drifted =
    seen?.record?.life === seen?.life && Object.keys(due).some((field) => field in (seen?.record?.held ?? {}));
  const reason = drifted
    ? "It had been changed outside the console."
    : `It is the desired setting of ${app}, which ${node.name} did not have.`;
  const request = { kind, ...input, nodes: [node.name], keep: false, reason };

  // A preview leaves no audit entry, so a node that goes on refusing does not fill the log.
  const preview = await runAction(services, THE_CONSOLE, app, { ...request, dryRun: true });
  const planned = preview.map(({ results }) => results[0]).unwrapOr(undefined);
  // If the node is no longer as it was polled, the next poll decides.
  const polled = pick(seen?.values ?? {}, Object.keys(planned?.before ?? {}));
  if (planned?.silent || differingFields(polled, planned?.before ?? {}).length > 0) return;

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
  if (trace?.refusals === MAX_REFUSALS && !sent) {
    const intent = { title: `Give ${name} its desired setting`, reason, input, nodes: [node.name] };
    await recordRefusal(services.db, { app, kind }, intent, refusal);
  }
  services.changes.publish({ app });
}
