import type { Transaction } from "@/lib/base/db/client";
import type { Dismissal } from "@/lib/base/db/generated/client";
import type { Finding } from "./finding";
import { findingId } from "./findings";
import { definedFindingKinds } from "./kinds";

type Identity = Pick<Finding, "kind" | "subject">;

/** A finding about a node stays dismissed when the node gets another name, or moves to another app. */
export async function followNodeInDismissals(
  tx: Transaction,
  from: { app: string; name: string },
  to: { app: string; name: string },
): Promise<void> {
  for (const dismissal of await tx.dismissal.findMany({ where: { app: from.app } })) {
    const old = identityOf(dismissal, from.name);
    if (old?.subject.node !== from.name) continue;
    const finding = { kind: old.kind, subject: { ...old.subject, node: to.name } };
    const moved = { app: to.app, findingId: findingId(finding) };
    await tx.dismissal.deleteMany({ where: moved });
    await tx.dismissal.updateMany({
      where: { app: from.app, findingId: dismissal.findingId },
      data: { ...moved, finding },
    });
  }
}

/** An older dismissal has only the finding's id, which is enough to recognise a finding about the node itself. */
function identityOf({ finding, findingId: id }: Dismissal, node: string): Identity | undefined {
  if (finding) return finding as Identity;
  return definedFindingKinds()
    .map((kind) => ({ kind, subject: { node } }))
    .find((candidate) => findingId(candidate) === id);
}
