import { createHash } from "node:crypto";
import { err, ok, type Result } from "neverthrow";
import type { Database } from "@/lib/base/db/client";
import { type Problem, problem } from "@/lib/base/http/problem";
import { findEntry } from "@/lib/engine/audit/read";
import type { ActionResult } from "@/lib/engine/contracts/action-result";
import type { Actor } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import type { Step } from "./step";

export const IDEMPOTENCY_KEY = "Idempotency-Key";
const KEEP_MS = 24 * 3_600_000;

/** Stored in the transaction of the intent, so a request that has an audit entry can never run a second time. */
export interface Idempotency {
  id: string;
  request: string;
}

export function idempotencyOf(
  headers: Headers,
  actor: Actor,
  request: object,
): Result<Idempotency | undefined, Problem> {
  const key = headers.get(IDEMPOTENCY_KEY);
  if (key === null) return ok(undefined);
  if (key.length === 0 || key.length > 255)
    return err(problem(400, `${IDEMPOTENCY_KEY} must have 1 to 255 characters.`));
  return ok({ id: digest([actor.userId, key]), request: digest(request) });
}

/** What came of the first request under this key: nothing if there was none, and "running" while it is. */
export async function earlierAnswer(
  services: Services,
  app: string,
  { id, request }: Idempotency,
): Promise<Result<Pick<ActionResult, "id" | "kept" | "results"> | "running" | undefined, Problem>> {
  const first = await services.db.idempotencyKey.findUnique({ where: { id } });
  if (!first) return ok(undefined);
  if (first.request !== request) return err(problem(422, `This ${IDEMPOTENCY_KEY} was used for another request.`));
  const open = await services.db.openStep.findMany({ where: { settleAt: { gt: new Date() } } });
  if (open.some(({ step }) => (step as unknown as Step).actionId === first.actionId)) return ok("running");
  return findEntry(services, app, first.actionId).map(({ setting, results }) => ({
    id: first.actionId,
    kept: setting && setting.replaced !== undefined,
    results,
  }));
}

export async function pruneIdempotencyKeys(db: Database): Promise<void> {
  await db.idempotencyKey.deleteMany({ where: { at: { lt: new Date(Date.now() - KEEP_MS) } } });
}

/** The same whatever the order of the fields. */
function digest(value: object): string {
  const sorted = (_: string, part: unknown): unknown =>
    part && typeof part === "object" && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([one], [other]) => (one < other ? -1 : 1)))
      : part;
  return createHash("sha256").update(JSON.stringify(value, sorted)).digest("hex");
}
