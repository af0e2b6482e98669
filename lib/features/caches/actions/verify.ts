import { setTimeout as sleep } from "node:timers/promises";
import { err, ok, okAsync, type Result, ResultAsync } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { count } from "@/lib/base/values/typed-input";
import { counted, formatCount, listed } from "@/lib/base/values/words";
import { type Applied, defineAction, type Receipt } from "@/lib/engine/contracts/action";
import type { Cache } from "../model/cache";
import { readingWarning } from "../model/reading-warning";
import { readSettings } from "../model/settings";
import { CacheNameInput, type CacheTarget, targetOf } from "../model/target";
import { readConnectedCache } from "../read";
import { type CheckResult, readCheck, Sample, startCheck } from "../staleness/check";
import { entriesOf } from "./entries";
import { requireCapability } from "./preconditions";

/** A caller waits this long. A longer check goes on in the node, and its result reaches the audit log. */
const MAX_WAIT_MS = 25_000;

export const verifyCache = defineAction({
  kind: "cache.verify",
  summary: "Compare the cached objects with the database, and list the stale ones",
  role: "operator",
  affects: "entity",
  input: z.strictObject({
    ...CacheNameInput,
    repair: z.boolean().optional().describe("Invalidate the stale ones"),
    sample: Sample.optional(),
    rate: count(1, 1_000_000).optional().describe("The most entries to compare in a second; 5,000 unless given"),
  }),
  title: ({ entity, repair, sample }) =>
    `${repair ? "Check and repair" : "Check"} ${sample ? `a sample of ${formatCount(sample)} from ` : ""}the ${entity} cache`,
  changesNothing: ({ repair }) => !repair,
  preview: (jvm, { entity, unit, ...options }) =>
    readConnectedCache(jvm, { entity, unit }, "A staleness check")
      .andThrough((cache) => requireCapability(jvm, cache, "verify"))
      .andThen((cache) =>
        sideEffectsOfReading(jvm, cache).map((sideEffects) => ({
          target: { ...targetOf(cache), options },
          before: entriesOf(cache),
          after: entriesOf(cache),
          effects: [
            `Reads the rows of the cached objects in batches, and ${options.repair ? "invalidates the stale ones" : "leaves the cache as it is"}.`,
            ...sideEffects,
          ],
        })),
      ),
  apply: (jvm, { options, ...target }, operationId) => {
    const deadline = Date.now() + MAX_WAIT_MS;
    return startCheck(jvm, target, options, operationId).andThen(
      () => new ResultAsync(awaitCheck(jvm, target, operationId, deadline)),
    );
  },
  readBack: () => okAsync({ values: {} }),
  receipt: (jvm, target, operationId) => readCheck(jvm, target, operationId).map(receiptOf),
});

function sideEffectsOfReading(jvm: Jvm, cache: Cache): Reply<string[]> {
  if (!cache.store) return okAsync([]);
  return readSettings(jvm, cache).map((settings) => {
    const warning = readingWarning(cache, settings);
    return warning ? [warning] : [];
  });
}

async function awaitCheck(
  jvm: Jvm,
  target: CacheTarget,
  operationId: string,
  deadline: number,
): Promise<Result<Applied, Failure>> {
  for (let pauseMs = 20; ; pauseMs = Math.min(2 * pauseMs, 500)) {
    await sleep(pauseMs);
    const check = await readCheck(jvm, target, operationId);
    if (check.isErr()) return err(failure("no-answer", `The check has started. ${check.error.reason}`));

    const { state, reason, report } = receiptOf(check.value);
    if (state === "applied") return ok({ remark: reason ?? undefined, report });
    if (state !== "running") return err(failure("refused", reason ?? "The node has lost the check."));
    if (Date.now() > deadline) return err(failure("no-answer", reason ?? ""));
  }
}

function receiptOf({
  state,
  error,
  population,
  total,
  checked,
  staleTotal,
  repaired,
  stale,
  blindSpots,
}: CheckResult): Receipt {
  if (state === "never") return { state, reason: null };
  if (state === "failed")
    return { state: "refused", reason: `The check failed after ${formatCount(checked)} entries: ${error}` };
  if (state === "running")
    return {
      state,
      reason: `The check is still running: ${formatCount(checked)} of ${formatCount(total)} entries are compared.`,
    };

  const ids = stale.map(({ id }) => id);
  const found = `${staleTotal === 0 ? "None" : formatCount(staleTotal)} of ${counted(checked, "entry", "entries")} stale`;
  const sampled = total < population ? `, in a sample of the ${formatCount(population)} cached` : "";
  const repair = repaired > 0 ? ` Repaired ${counted(repaired, "entry", "entries")}.` : "";
  return {
    state: "applied",
    reason: `${found}${sampled}${ids.length > 0 ? `: ${listed(ids)}` : ""}.${repair}`,
    report: { checked, population, staleTotal, repaired, stale: ids, differences: stale, blindSpots },
  };
}
