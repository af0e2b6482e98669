import { err, ok, type Result, ResultAsync } from "neverthrow";
import type { Node } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem, problem } from "@/lib/base/http/problem";
import { failure, isUnreachable } from "@/lib/base/jolokia/failure";
import { groupBy } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import type { AnyAction, Values } from "@/lib/engine/contracts/action";
import type { Services } from "@/lib/engine/contracts/services";
import { loadNodes, noSuchApp } from "@/lib/engine/fleet/load";
import { planSkippingDownNodes } from "./known-down";
import { type NodePlan, planOn, type ReadyPlan } from "./plan-node";
import type { ValidatedAction } from "./request";

export interface Plan {
  nodes: NodePlan[];
  /** The caller left some nodes out. */
  partial: boolean;
  /** What the action sets on the first node that is ready. */
  sets: ReadyPlan["sets"];
  whyNotKeep: string | undefined;
}

interface Choice {
  nodes: string[] | undefined;
  skip: string[] | undefined;
  expect: Record<string, Values> | undefined;
}

const SKIPPED = failure("refused", "It was not ready in the preview, so nothing was sent.");
const REMOVED = failure("refused", "The node is no longer in this app.");

/** Previews an action on each of its nodes, from what they say now rather than from the last poll. */
export function planAction(
  services: Services,
  app: string,
  validated: ValidatedAction,
  choice: Choice,
): ResultAsync<Plan, Problem> {
  const { db, actionHooks } = services;
  const { action, revert } = validated;
  const isChosen = (name: string): boolean => choice.nodes?.includes(name) ?? true;
  async function planOrSkip(node: Node): Promise<NodePlan> {
    const { plan } = await planOn(services, node, validated, choice.expect?.[node.name]);
    // A node that still cannot take it has a better reason than that it was skipped.
    return { node, plan: choice.skip?.includes(node.name) ? plan.andThen(() => err(SKIPPED)) : plan };
  }

  return ResultAsync.fromSafePromise(db.node.findMany({ where: { app }, orderBy: { name: "asc" } })).andThen((all) => {
    if (all.length === 0) return err(noSuchApp(app));
    const eligible = all.filter(({ id }) => revert?.nodeIds.includes(id) ?? true);
    if (eligible.length === 0) return err(problem(422, "The nodes that applied it are no longer in this app."));
    const names = eligible.map(({ name }) => name);
    const removed = revert?.removedNodes.filter((name) => !names.includes(name)) ?? [];
    const chosen = eligible.filter(({ name }) => isChosen(name));

    return checkNames([...names, ...removed], choice)
      .asyncMap(() => planSkippingDownNodes(services, app, chosen, planOrSkip))
      .andThen((nodes) => {
        const invalid = requestProblem(nodes);
        return invalid ? err(invalid) : ok(nodes);
      })
      .map(async (nodes) => {
        const sets = nodes.map(({ plan }) => plan.unwrapOr(undefined)?.sets).find(Boolean);
        const gone = removed.filter(isChosen).map((name) => ({ node: { id: null, name }, plan: err(REMOVED) }));
        return {
          nodes: [...onePerSharedSubject(await withSharedRisks(services, app, action, nodes)), ...gone],
          partial: nodes.length < eligible.length,
          sets,
          whyNotKeep: sets && (await actionHooks.whyNotKeep(db, { app, kind: action.kind, subject: sets.subject })),
        };
      });
  });
}

async function withSharedRisks(
  services: Services,
  app: string,
  action: AnyAction,
  nodes: NodePlan[],
): Promise<NodePlan[]> {
  const targets = new Map(nodes.flatMap(({ node, plan }) => (plan.isOk() ? [[node.name, plan.value.target]] : [])));
  const risks = action.risksTogether?.(targets, await loadNodes(services, app)) ?? [];
  if (risks.length === 0) return nodes;
  return nodes.map(({ node, plan }) => ({
    node,
    plan: plan.map((ready) => ({ ...ready, risks: [...(ready.risks ?? []), ...risks] })),
  }));
}

function onePerSharedSubject(nodes: NodePlan[]): NodePlan[] {
  const groups = groupBy(nodes, ({ node, plan }) => JSON.stringify(plan.unwrapOr(undefined)?.sharedId ?? node.id));
  return groups.map(([{ node, plan }, ...others]) => {
    if (others.length === 0) return { node, plan };
    const effect = `${node.name} shares it with ${listed(others.map((other) => other.node.name))}, so it is done only once.`;
    return { node, plan: plan.map((ready) => ({ ...ready, effects: [...(ready.effects ?? []), effect] })) };
  });
}

function checkNames(names: string[], { nodes = [], skip = [], expect = {} }: Choice): Result<void, Problem> {
  for (const [field, named] of Object.entries({ nodes, skip, expect: Object.keys(expect) })) {
    const unknownName = named.find((name) => !names.includes(name));
    if (unknownName !== undefined)
      return err(fieldProblem(400, field, `"${unknownName}" is not among ${listed(names)}`));
  }
  return ok();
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
