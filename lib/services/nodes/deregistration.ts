import { err, ok, type Result } from "neverthrow";
import type { Transaction } from "@/lib/base/db/client";
import type { Node } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import { lockConsole, recordChange } from "@/lib/engine/audit/console-change";
import { type Actor, nameOf, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { connect } from "@/lib/engine/fleet/connect";
import { type NodeDraft, removeNode } from "./node-store";
import { AUTOMATIC_ORIGINS, isSelfRegistered } from "./origin";
import { retireNode } from "./retire";
import { readIdentity } from "./same-jvm";

// A registrar can remove a node only where the console sees for itself that the node's agent is gone.

export async function deregister(
  services: Services,
  actor: Actor,
  url: string,
): Promise<Result<{ removed: { app: string; node: string } | null }, Problem>> {
  const { db, vault } = services;
  const node = await db.node.findUnique({ where: { url } });
  if (!node || !isSelfRegistered(node) || whyDenied(actor, "registrar", node.app)) return ok({ removed: null });
  // Otherwise one JVM's token could take every other node of the app out of sight.
  if ((await connect(vault, node).asyncAndThen(readIdentity)).isOk()) {
    return err(fieldProblem(409, "url", "is the address of a node that still answers"));
  }
  const why = { actor: nameOf(actor), kind: "node.remove", reason: "Its agent was detached." };
  const removed = await removeIfUnchanged(services, node, async (tx) =>
    recordChange(tx, why, await removeNode(tx, node)),
  );
  return ok({ removed: removed ? { app: node.app, node: node.name } : null });
}

/** Only marks the node. It is watched for as long as it answers, so a false sign-off hides nothing. */
export async function signOff(
  { db }: Services,
  actor: Actor,
  { url, startTime }: { url: string; startTime?: number | undefined },
): Promise<{ app: string; node: string } | null> {
  const node = await db.node.findUnique({ where: { url } });
  if (!node || !isSelfRegistered(node) || whyDenied(actor, "registrar", node.app)) return null;
  const { id, instance } = node;
  // The JVM's successor may have registered first.
  if (startTime !== undefined && instance !== null && instance !== String(startTime)) return null;
  const { count } = await db.node.updateMany({ where: { id, instance }, data: { signedOffAt: new Date() } });
  return count > 0 ? { app: node.app, node: node.name } : null;
}

/**
 * A JVM often gets the address of another app's JVM that has ended. That node retires if the JVM there is not its
 * instance, or if its credentials no longer open what the new ones have just opened.
 */
export async function retireIfReplaced(services: Services, { app, address }: NodeDraft): Promise<void> {
  const occupant = await services.db.node.findUnique({ where: { url: address.url } });
  if (!occupant || occupant.app === app || !AUTOMATIC_ORIGINS.includes(occupant.origin)) return;
  // As a poll would ask, because that keeps a JVM that is slow apart from one that is not there.
  const old = connect(services.vault, occupant).map((jvm) => jvm.lenient());
  if (old.isErr()) return;
  // `no-answer` may be a JVM that is only slow.
  if (
    (await readIdentity(old.value).match(
      () => undefined,
      ({ kind }) => kind,
    )) !== "unreachable"
  )
    return;
  await removeIfUnchanged(services, occupant, (tx) =>
    retireNode(tx, occupant, "Its address now belongs to a JVM of another app."),
  );
}

/** Answers whether it was removed. A JVM that has registered at the address meanwhile has another password or instance. */
async function removeIfUnchanged(
  { db, changes }: Services,
  { id, url, sealedPassword, instance }: Node,
  remove: (tx: Transaction) => Promise<unknown>,
): Promise<boolean> {
  const removed = await db.$transaction(async (tx) => {
    await lockConsole(tx);
    const unchanged = (await tx.node.count({ where: { id, url, sealedPassword, instance } })) > 0;
    if (unchanged) await remove(tx);
    return unchanged;
  });
  if (removed) changes.publish({ app: null });
  return removed;
}
