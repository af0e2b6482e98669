import { err, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import type { Node } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem, problem } from "@/lib/base/http/problem";
import { type Failure, failure, isUnreachable } from "@/lib/base/jolokia/failure";
import type { Jvm } from "@/lib/base/jolokia/jvm";
import { listed } from "@/lib/base/values/words";
import { differences, type Preview, type Values } from "@/lib/engine/contracts/action";
import type { SettingStep } from "@/lib/engine/contracts/action-hooks";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import { instanceIdOf, subjectKey } from "@/lib/engine/contracts/desired-state";
import type { Services } from "@/lib/engine/contracts/services";
import { differingFields, pick } from "@/lib/engine/contracts/values";
import { connect } from "@/lib/engine/fleet/connect";
import { noSuchApp } from "@/lib/engine/fleet/load";
import { readRunId } from "@/lib/engine/readings/start-time";
import type { ValidatedAction } from "./request";

export interface NodePlan {
  node: Node;
  plan: Result<
    Preview<unknown> & { jvm: Jvm; sets: Pick<SettingStep, "subject" | "life" | "values"> | undefined },
    Failure
  >;
}

export interface Plan {
  nodes: NodePlan[];
  /** The caller left some nodes out. */
  partial: boolean;
  whyNotKeep: string | undefined;
  /** The newest audit row before the nodes were read. */
  asOf: bigint;
}

interface Choice {
  nodes: string[] | undefined;
  expect: Record<string, Values> | undefined;
}

/** Previews an action on each of its nodes, from what they say now rather than from the last poll. */
export function planAction(
  services: Services,
  app: string,
  validated: ValidatedAction,
  choice: Choice,
): ResultAsync<Plan, Problem> {
  const { db, actionHooks } = services;
  const stored = Promise.all([
    db.node.findMany({ where: { app }, orderBy: { name: "asc" } }),
    db.auditRow.aggregate({ _max: { id: true } }),
  ]);
  return ResultAsync.fromSafePromise(stored).andThen(([all, { _max: newest }]) => {
    if (all.length === 0) return err(noSuchApp(app));
    const eligible = all.filter(({ name }) => validated.nodes?.includes(name) ?? true);
    return chooseNodes(eligible, choice)
      .asyncMap((nodes) => Promise.all(nodes.map((node) => planOn(services, node, validated, choice))))
      .andThen((nodes) => {
        const invalid = requestProblem(nodes);
        return invalid ? err(invalid) : ok(nodes);
      })
      .map(async (nodes) => {
        const subject = nodes.map(({ plan }) => plan.unwrapOr(undefined)?.sets?.subject).find(Boolean);
        const whyNotKeep = subject && (await actionHooks.whyNotKeep(db, { app, kind: validated.action.kind, subject }));
        return { nodes, partial: nodes.length < eligible.length, whyNotKeep, asOf: newest.id ?? 0n };
      });
  });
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

function chooseNodes(eligible: Node[], { nodes: chosen, expect = {} }: Choice): Result<Node[], Problem> {
  const names = eligible.map(({ name }) => name);
  if (names.length === 0) return err(problem(422, "The nodes that applied it are no longer in this app."));
  for (const [field, named] of Object.entries({ nodes: chosen ?? [], expect: Object.keys(expect) })) {
    const unknownName = named.find((name) => !names.includes(name));
    if (unknownName !== undefined)
      return err(fieldProblem(400, field, `"${unknownName}" is not among ${listed(names)}`));
  }
  return ok(eligible.filter(({ name }) => chosen?.includes(name) ?? true));
}

async function planOn({ vault }: Services, node: Node, validated: ValidatedAction, choice: Choice): Promise<NodePlan> {
  const { desiredState } = validated.action;
  const { input, expect } = validated.on(node.name);
  const plan = await connect(vault, node).asyncAndThen((jvm) =>
    ResultAsync.combine([validated.action.preview(jvm, input), desiredState ? readRunId(jvm) : okAsync("")]).andThen(
      ([preview, runId]) => {
        const drift = differences({ ...choice.expect?.[node.name], ...expect }, preview.before);
        if (drift) return err(failure("refused", `It has been changed since: the node has ${drift}.`));
        const asked = desiredState?.fields.filter((field) => input[field] !== undefined) ?? [];
        const sets = preview.subject && {
          subject: subjectKey(preview.subject.names),
          life: instanceIdOf(runId, preview.subject.epoch),
          values: pick(preview.after, [...asked, ...differingFields(preview.after, preview.before)]),
        };
        return ok({ ...preview, jvm, sets });
      },
    ),
  );
  return { node, plan };
}

/** When every node that answered finds fault with the input, the request is bad rather than the nodes. */
function requestProblem(plans: NodePlan[]): Problem | undefined {
  const causes = plans
    .map(({ plan }) => (plan.isErr() ? plan.error : undefined))
    .filter((cause) => !cause || !isUnreachable(cause));
  if (causes.some((cause) => !cause || cause.kind === "refused")) return undefined;
  const clearest =
    causes.find((cause) => cause?.kind === "invalid") ?? causes.find((cause) => cause?.kind === "missing") ?? causes[0];
  return clearest && problem(clearest.kind === "missing" ? 404 : 422, clearest.reason);
}
