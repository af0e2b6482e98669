import { randomUUID } from "node:crypto";
import { ResultAsync } from "neverthrow";
import type { Transaction } from "@/lib/base/db/client";
import type { OrProblem, Problem } from "@/lib/base/http/problem";
import { text } from "@/lib/base/values/text";
import type { Values } from "@/lib/engine/contracts/action";
import { type Actor, nameOf } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { recordIntent, recordResult } from "./write";

/** The field with which any change says why it was made. */
export const AuditReason = { reason: text(1000).optional().describe("Why, for the audit log") };

/** What replaces a node's name in the audit entry of a change to the console itself. */
export const CONSOLE = "console";
const LOCK = 0x6265616e;

export interface ConsoleChange<T> {
  title: string;
  app?: string;
  before?: Values;
  after?: Values;
  value: T;
}

/**
 * The write path to the console's own nodes, users and API tokens. The change and its audit entry are one transaction,
 * so unlike an action on a JVM it has no unknown outcome. `change` must refuse before it writes.
 */
export function changeConsole<T>(
  { db, changes }: Services,
  { actor, kind, reason }: { actor: Actor; kind: string; reason?: string | undefined },
  change: (tx: Transaction) => OrProblem<ConsoleChange<T>>,
): ResultAsync<T, Problem> {
  const changed = db.$transaction(async (tx) => {
    await lockConsole(tx);
    return (await change(tx)).asyncMap(async (made) => {
      await recordChange(tx, { actor: nameOf(actor), kind, reason }, made);
      return made.value;
    });
  });
  return new ResultAsync(changed).andTee(() => changes.publish({ app: null }));
}

/** One change at a time, so that a check such as "not the last admin" still holds at the write that follows it. */
export async function lockConsole(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${LOCK})`;
}

export async function recordChange(
  tx: Transaction,
  { actor, kind, reason }: { actor: string; kind: string; reason?: string | undefined },
  { title, app, before, after }: Omit<ConsoleChange<unknown>, "value">,
): Promise<void> {
  const entry = { actionId: randomUUID(), app: app ?? null, kind };
  await recordIntent(tx, entry, { actor, title, reason, input: {}, nodes: [CONSOLE], changesNothing: false });
  await recordResult(tx, entry, "outcome", { node: CONSOLE, outcome: "applied", before, after });
}
