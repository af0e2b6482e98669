import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { Node, NodeState } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem, problem, validate } from "@/lib/base/http/problem";
import { dialsIn } from "@/lib/base/jolokia/address";
import { isUnreachable } from "@/lib/base/jolokia/failure";
import { Jvm } from "@/lib/base/jolokia/jvm";
import { Name } from "@/lib/base/values/text";
import { currentAppName } from "@/lib/engine/audit/app-names";
import { lockConsole, recordChange } from "@/lib/engine/audit/console-change";
import { collectNow } from "@/lib/engine/collector/collector";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { type Actor, nameOf, whyDenied } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { setInstance } from "@/lib/engine/fleet/instance";
import { readStartTime } from "@/lib/engine/readings/start-time";
import { NodeHealth } from "./app-endpoints";
import { deregister, retireIfReplaced, signOff } from "./deregistration";
import { findNode, toView } from "./node-endpoints";
import { draftOf, type NodeDraft, NodeInput, writeNode } from "./node-store";
import { isSelfRegistered } from "./origin";
import { retireNode } from "./retire";
import { findSameJvm, readIdentity } from "./same-jvm";

/** The agent and the starter register again every minute. A node that has missed two registrations has stopped. */
const RENEWED_WITHIN_MS = 150_000;

/** A registration that was under way when its JVM signed off arrives within this time, and must not undo that. */
const OVERTAKEN_MS = 20_000;

const StartTime = z.number().int().nonnegative().optional().describe("The StartTime of the JVM's Runtime MBean");

export const registrationEndpoints = [
  endpoint({
    route: "POST /apps/{app}/registrations",
    summary: "Let a JVM join an app, or say where it is now. Sending the same again changes nothing",
    role: "registrar",
    body: NodeInput.omit({ app: true }).extend({
      origin: z.enum(["registered", "attached"]).default("registered"),
      verify: z.boolean().default(false).describe("Store nothing unless the console can read the JVM at this address"),
      startTime: StartTime,
    }),
    response: NodeHealth.extend({ app: z.string() }),
    handle: async ({ services, actor, params, body }) => {
      const draft = await validate(z.object({ app: Name }), params)
        .asyncMap(({ app }) => currentAppName(services.db, app))
        .andThen((app) => {
          const denied = whyDenied(actor, "registrar", app);
          return denied
            ? err(problem(403, `${params.app} has been renamed, and this token is not for its new name.`))
            : draftOf({ ...body, app }, body.origin);
        });
      const id = draft.isOk() ? await register(services, actor, draft.value, body) : err(draft.error);
      return id.asyncAndThen((found) => findNode(services.db, String(found))).map((row) => toView(services, row));
    },
  }),
  endpoint({
    route: "DELETE /registrations",
    summary: "Remove the node of a JVM whose agent has been detached. A node that still answers is refused",
    role: "registrar",
    keepsToApps: true,
    body: NodeInput.pick({ url: true }),
    response: z.object({
      removed: z
        .object({ app: z.string(), node: z.string() })
        .nullable()
        .describe("Null if no node of the caller's apps had registered at this address"),
    }),
    handle: ({ services, actor, body }) => deregister(services, actor, body.url),
  }),
  endpoint({
    route: "POST /sign-offs",
    summary: "Say that a JVM is shutting down. Its node retires, with no alert, as soon as it stops answering",
    role: "registrar",
    keepsToApps: true,
    body: NodeInput.pick({ url: true }).extend({ startTime: StartTime }),
    response: z.object({
      leaving: z
        .object({ app: z.string(), node: z.string() })
        .nullable()
        .describe("Null if this JVM has not registered with one of the caller's apps"),
    }),
    handle: async ({ services, actor, body }) => ok({ leaving: await signOff(services, actor, body) }),
  }),
] as const;

export async function register(
  services: Services,
  actor: Actor,
  draft: NodeDraft,
  { verify, startTime }: { verify: boolean; startTime?: number | undefined },
): Promise<Result<number, Problem>> {
  const { db, changes } = services;
  const { url } = draft.address;
  const isNewAddress = (await db.node.count({ where: { url } })) === 0;
  const jvm = new Jvm(draft.address);
  const [identity, started] = await Promise.all([readIdentity(jvm), readStartTime(jvm)]);
  if (identity.isErr() && verify && isUnreachable(identity.error)) {
    return err(problem(409, `The console cannot reach the agent. ${identity.error.reason}`));
  }
  const twin = identity.isOk() && isNewAddress && (await findSameJvm(services, { ...draft, url }, identity.value));
  if (twin) return ok(twin.id);
  if (started.isOk()) await retireIfReplaced(services, draft);
  // Where a policy hides the start time there is nothing to check, whatever the JVM says of itself.
  const instance = started.match(String, (cause) => (isUnreachable(cause) ? startTime?.toString() : null));

  // After a quick restart, the last poll of the old address may still say that it answers.
  const moving = await db.node.findFirst({
    where: { app: draft.app, name: draft.name, url: { not: draft.address.url } },
  });
  if (moving && isSelfRegistered(moving)) await collectNow(services, [moving.id]);

  const placed = await db.$transaction((tx) => place(tx, services, actor, draft, instance));
  if (placed.isOk() && placed.value.changed) {
    changes.publish({ app: draft.app });
    await collectNow(services, [placed.value.id]);
  }
  return placed.map(({ id }) => id);
}

/** `instance` is undefined if the console could not learn which JVM is registering. */
async function place(
  tx: Transaction,
  { vault }: Services,
  actor: Actor,
  draft: NodeDraft,
  instance: string | null | undefined,
): Promise<Result<{ id: number; changed: boolean }, Problem>> {
  const { app, name, address } = draft;
  await lockConsole(tx);
  const namesake = await tx.node.findFirst({
    where: { app, name },
    include: { state: { omit: { readings: true, sharedFrames: true } } },
  });
  const occupant = await tx.node.findUnique({ where: { url: address.url } });

  // The token may be limited to its own app, so the other is not named.
  if (occupant && occupant.app !== app) return err(fieldProblem(409, "url", "is the address of a node of another app"));
  // The JVM is watched already. Its address and credentials stay as the admin set them.
  if (occupant && !isSelfRegistered(occupant)) {
    if (occupant.origin === "discovered" && instance) await setInstance(tx, occupant, instance);
    return ok({ id: occupant.id, changed: false });
  }
  if (namesake && !isSelfRegistered(namesake)) {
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
  const signedOffAt = Date.now() - Number(value.signedOffAt) < OVERTAKEN_MS ? undefined : null;
  await tx.node.update({ where: { id: value.id }, data: { announcedAt: new Date(), signedOffAt } });
  const current = instance === undefined && before?.url === address.url ? value.instance : (instance ?? null);
  await setInstance(tx, value, current);
  return ok({ id: value.id, changed: changed || current !== value.instance });
}

/** An answer alone does not prove it, as another JVM may have been given the address. */
function isStillThere({
  url,
  origin,
  announcedAt,
  state,
}: Node & { state: Pick<NodeState, "problem"> | null }): boolean {
  const renews = origin === "attached" || dialsIn({ url }) || Date.now() - Number(announcedAt) < RENEWED_WITHIN_MS;
  return renews && !state?.problem;
}
