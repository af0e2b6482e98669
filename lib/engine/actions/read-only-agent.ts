import { err, type Result } from "neverthrow";
import type { Transaction } from "@/lib/base/db/client";
import { type Failure, failure, isUnreachable } from "@/lib/base/jolokia/failure";

export const READ_ONLY_AGENT =
  "Its agent is read-only, and refuses every action. It was started with BEANDECK_AGENT_READ_ONLY or attached with --read-only.";

/** A fault in the request, such as a misspelt name, is the better answer, and so is kept. */
export function refuseAsReadOnly<Plan>(plan: Result<Plan, Failure>): Result<Plan, Failure> {
  const blamesRequest = plan.isErr() && plan.error.kind !== "refused" && !isUnreachable(plan.error);
  return blamesRequest ? plan : err(failure("refused", READ_ONLY_AGENT));
}

/** The ids of an app's nodes whose agents have said that they are read-only. */
export async function readOnlyNodes(db: Transaction, app: string): Promise<Set<number>> {
  const nodes = await db.node.findMany({ where: { app, readOnly: true }, select: { id: true } });
  return new Set(nodes.map(({ id }) => id));
}
