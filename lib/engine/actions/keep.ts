import { err, ok, type Result } from "neverthrow";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import { isUnreachable } from "@/lib/base/jolokia/failure";
import { listed } from "@/lib/base/values/words";
import type { Services } from "@/lib/engine/contracts/services";
import type { Plan } from "./plan";
import { READ_ONLY_AGENT } from "./read-only-agent";
import type { ActionRequest, ValidatedAction } from "./request";

/** Whether it changes the app's desired setting: it does when it is for all nodes and for good, unless told not to. */
export function shouldKeep(
  { action, revert }: ValidatedAction,
  { partial, whyNotKeep }: Plan,
  { keep, kind, revertAfter }: ActionRequest,
): Result<boolean, Problem> {
  const obstacles = [
    !action.desiredState && `${kind} changes nothing that could be kept`,
    revert && !revert.wasKept && "the action that this reverts was not kept",
    whyNotKeep,
    partial && "a change to only some nodes cannot be kept",
    revertAfter !== undefined && "a change that reverts automatically cannot be kept",
    revert && !revert.undoes && "the desired setting has been changed since the action that this reverts",
  ];
  const obstacle = obstacles.find((each) => typeof each === "string");
  return keep && obstacle ? err(fieldProblem(400, "keep", obstacle)) : ok(keep ?? obstacle === undefined);
}

/** What the console will do, or will not do, after the action because the change is kept. */
export async function followUps(services: Services, app: string, kind: string, plan: Plan): Promise<string[]> {
  if (!plan.sets) return [];
  const { subject, values, reverts } = plan.sets;
  const refusing = plan.nodes.flatMap(({ node, plan: onNode }) =>
    onNode.isErr() && node.id !== null && onNode.error.reason !== READ_ONLY_AGENT
      ? [{ name: node.name, away: isUnreachable(onNode.error) }]
      : [],
  );
  const away = refusing.filter((node) => node.away).map(({ name }) => name);
  const others = reverts ? [] : refusing.filter((node) => !node.away).map(({ name }) => name);
  return [
    ...(away.length > 0 ? [`The console will make this change on ${listed(away)} as soon as it gets an answer.`] : []),
    ...(others.length > 0 ? [`The console will try this change again on ${listed(others)}.`] : []),
    ...(reverts ? [] : await services.actionHooks.heldBack(services, { app, kind, subject }, values)),
  ];
}
