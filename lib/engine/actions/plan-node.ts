import { isDeepStrictEqual } from "node:util";
import { err, ok, okAsync, type Result } from "neverthrow";
import type { Node } from "@/lib/base/db/generated/client";
import { type Failure, failure, isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { differences, type Preview, type Values } from "@/lib/engine/contracts/action";
import type { SettingStep } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import { ANY_INSTANCE, instanceIdOf, subjectKey } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { pick } from "@/lib/engine/contracts/values";
import { connect } from "@/lib/engine/fleet/connect";
import { readRunId } from "@/lib/engine/readings/start-time";
import { refuseAsReadOnly } from "./read-only-agent";
import type { ValidatedAction } from "./request";
import type { NodeInput } from "./revert";

export interface ReadyPlan extends Preview<unknown> {
  jvm: Jvm;
  sets: Pick<SettingStep, "subject" | "life" | "values" | "reverts"> | undefined;
}

export interface NodePlan {
  /** The id is null for a node that is no longer in the app. */
  node: { id: number | null; name: string };
  plan: Result<ReadyPlan, Failure>;
}

/** Previews an action on one node. `expected` is what the caller saw in an earlier preview. */
export async function planOn(
  { vault }: Services,
  node: Node,
  validated: ValidatedAction,
  expected: Values | undefined,
): Promise<NodePlan> {
  const plan = await connect(vault, node).asyncAndThen((jvm) =>
    previewInput(jvm, node, validated).andThen(({ preview, life, sent }) => {
      const changed = differences({ ...expected, ...sent.expect }, preview.before);
      if (changed) return err(failure("refused", `It has been changed since: the node has ${changed}.`));
      const sets = preview.subject && {
        subject: sent.removesFrom ?? subjectKey(preview.subject.names),
        life,
        values: pick(preview.after, preview.subject.fields),
        reverts: sent.removesFrom === undefined ? undefined : validated.revert?.id,
      };
      const effects = sent.effects?.length ? [...(preview.effects ?? []), ...sent.effects] : preview.effects;
      return ok({ ...preview, ...(effects && { effects }), jvm, sets });
    }),
  );
  return { node, plan: node.readOnly ? refuseAsReadOnly(plan) : plan };
}

interface Previewed {
  preview: Preview<unknown>;
  life: string;
  sent: NodeInput;
}

function previewInput(jvm: Jvm, node: Node, { action, input, revert }: ValidatedAction): Reply<Previewed> {
  const previewOf = (sent: NodeInput): Reply<Previewed> =>
    action.preview(jvm, sent.input).andThen((preview) => {
      const epoch = preview.subject?.epoch;
      const life = epoch === undefined ? okAsync(ANY_INSTANCE) : readRunId(jvm).map((id) => instanceIdOf(id, epoch));
      return life.map((instanceId) => ({ preview, sent, life: instanceId }));
    });
  if (!revert) return previewOf({ input });

  // What a revert restores depends on what the node has, and only a preview tells that.
  return revert
    .on(node)
    .asyncAndThen(previewOf)
    .andThen((first) =>
      revert
        .on(node, { life: first.life, values: first.preview.before })
        .asyncAndThen((sent) =>
          isDeepStrictEqual(sent.restore, first.sent.restore) ? okAsync({ ...first, sent }) : previewOf(sent),
        ),
    );
}

export function previewResult({ node, plan }: NodePlan): NodeResult {
  return plan.match(
    ({ before, after, effects, risks }): NodeResult => ({
      node: node.name,
      outcome: "ready",
      before,
      after,
      effects,
      risks,
    }),
    (cause) => ({
      node: node.name,
      outcome: "refused",
      reason: isUnreachable(cause) ? `The node is unreachable, so nothing is sent. ${cause.reason}` : cause.reason,
      silent: isUnreachable(cause) || undefined,
    }),
  );
}
