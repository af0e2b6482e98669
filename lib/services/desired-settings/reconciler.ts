import { groupBy } from "@/lib/base/values/collections";
import { runAction } from "@/lib/engine/actions/runner";
import { recordRefusal } from "@/lib/engine/audit/write";
import type { Job } from "@/lib/engine/contracts/job";
import { THE_CONSOLE } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { differingFields, pick } from "@/lib/engine/contracts/values";
import { loadNodes } from "@/lib/engine/fleet/load";
import { type ComparedSetting, compareSettings, type OnNode } from "./compare";
import { MAX_REFUSALS } from "./judge";
import { changedOutside } from "./layers";
import { forgetEndedJvms, recordPoll } from "./observe";
import { layersIn } from "./store";

/** Compares each poll with what the node should have, once, and gives the node what it lacks. */
export const reconciler: Job = {
  name: "Reconciling desired settings",
  everyMs: 300,
  async run(services) {
    const polled = await services.db.$queryRaw<{ id: number; app: string }[]>`
      UPDATE "NodeState" state SET "comparedAt" = "answeredAt" FROM "Node" node
      WHERE node.id = state."nodeId" AND "answeredAt" IS DISTINCT FROM "comparedAt"
        AND (node.app IN (SELECT app FROM "DesiredSetting") OR node.id IN (SELECT "nodeId" FROM "NodeSetting"))
      RETURNING node.id, node.app`;
    await Promise.all(
      groupBy(polled, ({ app }) => app).map(async (ofApp) => {
        const nodes = await loadNodes(
          services,
          ofApp[0].app,
          ofApp.map(({ id }) => id),
        );
        await forgetEndedJvms(services, nodes);
        for (const compared of await compareSettings(services, nodes)) {
          for (const onNode of compared.nodes) {
            await recordPoll(services, compared, onNode);
            if (Object.keys(onNode.due).length > 0) await applyMissing(services, compared, onNode);
          }
        }
      }),
    );
  },
};

async function applyMissing(services: Services, compared: ComparedSetting, onNode: OnNode): Promise<void> {
  const { key, subject, name } = compared;
  const { app, kind } = key;
  const { node, due, seen } = onNode;
  const input = { ...subject, ...due };
  const reason = reasonFor(compared, onNode);
  const request = { kind, ...input, nodes: [node.name], keep: false, reason };

  // A preview leaves no audit entry, so a node that goes on refusing does not fill the log.
  const preview = await runAction(services, THE_CONSOLE, app, { ...request, dryRun: true });
  const planned = preview.map(({ results }) => results[0]).unwrapOr(undefined);
  // If the node is no longer as it was polled, the next poll decides.
  const polled = pick(seen?.values ?? {}, Object.keys(planned?.before ?? {}));
  if (planned?.silent || differingFields(polled, planned?.before ?? {}).length > 0) return;

  const sent = planned?.outcome === "ready";
  const answer = sent
    ? await runAction(services, THE_CONSOLE, app, { ...request, expect: { [node.name]: polled } }, { reconciles: true })
    : preview;
  const refusal = answer.match(
    ({ results: [result] }) => (result?.outcome === "refused" && !result.silent ? result.reason : undefined),
    ({ status, detail }) => (status === 409 ? undefined : detail),
  );
  if (refusal === undefined) return;

  const [record] = await services.db.nodeSetting.updateManyAndReturn({
    where: { nodeId: node.id, kind, subject: key.subject },
    data: { refusals: { increment: 1 }, reason: refusal },
  });
  if (record?.refusals === MAX_REFUSALS && !sent) {
    const intent = { title: `Give ${name} its desired setting`, reason, input, nodes: [node.name] };
    await recordRefusal(services.db, { app, kind }, intent, refusal);
  }
  services.changes.publish({ app });
}

function reasonFor({ key, setting }: ComparedSetting, { node, due, seen }: OnNode): string {
  const outside = seen ? changedOutside(layersIn(seen.record, seen.life), seen.values) : [];
  if (outside.some((field) => field in due)) return "It had been changed outside the console.";
  return differingFields(due, setting?.values ?? {}).length === 0
    ? `It is the desired setting of ${key.app}, which ${node.name} did not have.`
    : `${node.name} still had a change that has been reverted.`;
}
