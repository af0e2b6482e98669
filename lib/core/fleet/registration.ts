import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { lockConsole, recordChange } from "../actions/console-change";
import { type Actor, nameOf } from "../auth/permission";
import { collectNow } from "../collector/collector";
import type { Transaction } from "../db/client";
import type { Node, NodeState } from "../db/generated/client";
import { endpoint } from "../http/endpoint";
import { fieldProblem, type Problem, validate } from "../http/problem";
import type { Services } from "../services";
import { Name } from "../values/text";
import { NodeHealth } from "./app-endpoints";
import { findNode, toView } from "./node-endpoints";
import { draftOf, type NodeDraft, NodeInput, writeNode } from "./node-store";
import { retireNode } from "./retire";

/** The starter registers again every minute. A node that has missed two turns has stopped. */
const RENEWED_WITHIN_MS = 150_000;

export const registrationEndpoints = [
  endpoint({
    route: "POST /apps/{app}/registrations",
    summary: "Let a JVM join an app, or say where it is now. Sending the same again changes nothing",
    role: "registrar",
    body: NodeInput.omit({ app: true }).extend({ origin: z.enum(["registered", "attached"]).default("registered") }),
    response: NodeHealth.extend({ app: z.string() }),
    handle: async ({ services, actor, params, body }) => {
      const draft = validate(z.object({ app: Name }), params).andThen(({ app }) =>
        draftOf({ ...body, app }, body.origin),
      );
      const id = draft.isOk() ? await register(services, actor, draft.value) : err(draft.error);
      return id.asyncAndThen((found) => findNode(services.db, String(found))).map((row) => toView(services, row));
    },
  }),
] as const;

async function register(services: Services, actor: Actor, draft: NodeDraft): Promise<Result<number, Problem>> {
  const { db, changes } = services;
  // After a quick restart, the last poll of the old address may still say that it answers.
  const moving = await db.node.findFirst({
    where: { app: draft.app, name: draft.name, url: { not: draft.address.url } },
  });
  if (moving && isSelfMade(moving)) await collectNow(services, [moving.id]);

  const placed = await db.$transaction((tx) => place(tx, services, actor, draft));
  if (placed.isOk() && placed.value.changed) {
    changes.publish({ app: null });
    await collectNow(services, [placed.value.id]);
  }
  return placed.map(({ id }) => id);
}

async function place(
  tx: Transaction,
  { vault }: Services,
  actor: Actor,
  draft: NodeDraft,
): Promise<Result<{ id: number; changed: boolean }, Problem>> {
  const { app, name, address } = draft;
  await lockConsole(tx);
  const namesake = await tx.node.findFirst({ where: { app, name }, include: { state: { omit: { readings: true } } } });
  const occupant = await tx.node.findUnique({ where: { url: address.url } });

  // The token may be limited to its own app, so the other is not named.
  if (occupant && occupant.app !== app) return err(fieldProblem(409, "url", "is the address of a node of another app"));
  // The JVM is watched, which is all that it asks for. How is up to whoever set that up.
  if (occupant && !isSelfMade(occupant)) return ok({ id: occupant.id, changed: false });
  if (namesake && !isSelfMade(namesake)) {
    return err(fieldProblem(409, "node", "is the name of a node that did not register itself"));
  }
  if (namesake && namesake.id !== occupant?.id && isStillThere(namesake)) {
    return err(fieldProblem(409, "node", "is the name of a node that still answers at another address"));
  }

  if (namesake && occupant && namesake.id !== occupant.id) {
    await retireNode(tx, occupant, `Its address now belongs to ${name}.`);
  }
  // A restart may change the address or the name, and either is enough to keep the history.
  const before = namesake ?? occupant;
  const { changed, value, ...change } = await writeNode(tx, vault, draft, before);
  const title = before ? `Register the node ${name} again` : `Register the node ${name}`;
  if (changed) await recordChange(tx, { actor: nameOf(actor), kind: "node.register" }, { ...change, title });
  await tx.node.update({ where: { id: value.id }, data: { announcedAt: new Date() } });
  return ok({ id: value.id, changed });
}

function isSelfMade({ origin }: Node): boolean {
  return origin === "registered" || origin === "attached";
}

/** An answer alone does not prove it, as another JVM may have been given the address. */
function isStillThere({ origin, announcedAt, state }: Node & { state: Omit<NodeState, "readings"> | null }): boolean {
  const renews = origin === "attached" || Date.now() - Number(announcedAt) < RENEWED_WITHIN_MS;
  return renews && !state?.problem;
}
