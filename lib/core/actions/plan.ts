import { err, ok, type Result, ResultAsync } from "neverthrow";
import type { Node } from "../db/generated/client";
import { connect } from "../fleet/connect";
import { noSuchApp } from "../fleet/load";
import { fieldProblem, type Problem, problem } from "../http/problem";
import { type Failure, failure, isSilence } from "../jolokia/failure";
import type { Jvm } from "../jolokia/jvm";
import type { Services } from "../services";
import { listed } from "../values/words";
import { differences, type Preview } from "./definition";
import type { Order } from "./order";
import type { NodeResult } from "./result";

export interface NodePlan {
  node: Node;
  plan: Result<Preview<unknown> & { jvm: Jvm }, Failure>;
}

/** Previews an order on each of its nodes, from what they say now rather than from the last poll. */
export function planOrder(
  services: Services,
  app: string,
  order: Order,
  chosen?: string[],
): ResultAsync<NodePlan[], Problem> {
  return ResultAsync.fromSafePromise(services.db.node.findMany({ where: { app }, orderBy: { name: "asc" } }))
    .andThen((nodes) => (nodes.length > 0 ? chooseNodes(nodes, order, chosen) : err(noSuchApp(app))))
    .map((nodes) => Promise.all(nodes.map((node) => planOn(services, node, order))))
    .andThen((plans) => {
      const mistake = callersMistake(plans);
      return mistake ? err(mistake) : ok(plans);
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
      reason: isSilence(cause) ? `The node is unreachable, so nothing is sent. ${cause.reason}` : cause.reason,
      silent: isSilence(cause) || undefined,
    }),
  );
}

function chooseNodes(all: Node[], order: Order, chosen?: string[]): Result<Node[], Problem> {
  const eligible = all.filter(({ name }) => order.nodes?.includes(name) ?? true);
  const names = eligible.map(({ name }) => name);
  if (names.length === 0) return err(problem(422, "The nodes that applied it are no longer in this app."));
  const stranger = chosen?.find((name) => !names.includes(name));
  if (stranger !== undefined) return err(fieldProblem(400, "nodes", `"${stranger}" is not among ${listed(names)}`));
  return ok(eligible.filter(({ name }) => chosen?.includes(name) ?? true));
}

async function planOn({ vault }: Services, node: Node, order: Order): Promise<NodePlan> {
  const { input, expect = {} } = order.on(node.name);
  const plan = await connect(vault, node).asyncAndThen((jvm) =>
    order.action.preview(jvm, input).andThen((preview) => {
      const drift = differences(expect, preview.before);
      return drift
        ? err(failure("refused", `It has been changed since: the node has ${drift}.`))
        : ok({ ...preview, jvm });
    }),
  );
  return { node, plan };
}

/** When every node that answered finds fault with the input, the request is bad rather than the nodes. */
function callersMistake(plans: NodePlan[]): Problem | undefined {
  const causes = plans
    .map(({ plan }) => (plan.isErr() ? plan.error : undefined))
    .filter((cause) => !cause || !isSilence(cause));
  if (causes.some((cause) => !cause || cause.kind === "refused")) return undefined;
  const telling =
    causes.find((cause) => cause?.kind === "invalid") ?? causes.find((cause) => cause?.kind === "missing") ?? causes[0];
  return telling && problem(telling.kind === "missing" ? 404 : 422, telling.reason);
}
