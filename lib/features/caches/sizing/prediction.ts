import { okAsync } from "neverthrow";
import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { type AppliedResult, latestApplied } from "@/lib/engine/audit/applied";
import type { Action, Preview, Values } from "@/lib/engine/contracts/action";
import type { Services } from "@/lib/engine/contracts/services";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { isSized } from "../model/cache-type";
import type { CacheTarget } from "../model/target";
import { ENOUGH_SAMPLES } from "./advice";
import { curveOf, hitRateAt, type Setting } from "./curve";
import { type Hierarchy, trafficBetween } from "./history";
import { readReport } from "./report";

/** What one node's curve promised for a new size. It is part of that node's result in the audit log. */
const Prediction = z.object({ unit: z.string(), entity: z.string(), size: z.number(), hitRate: z.number() });
type Prediction = z.infer<typeof Prediction>;

export const Comparison = z.object({
  node: z.string(),
  at: z.iso.datetime(),
  fromSize: z.number(),
  size: z.number(),
  before: z.number().nullable().describe("The hit rate of the minute before the change, while history has it"),
  predicted: z.number(),
  measured: z.number().nullable().describe("Over the later half of the time since, and at most five minutes"),
  entries: z.number(),
});
export type Comparison = z.infer<typeof Comparison>;

const Recorded = z.object({ before: z.object({ size: z.number() }), prediction: Prediction });

const MINUTE = 60_000;
const SHOWN_FOR_MS = 7 * 24 * 60 * MINUTE;
const MIN_MEASUREMENT_MS = 5_000;

/** Has an action record what the curve predicts whenever it changes a size, whichever page or script asked for that. */
export function withPrediction<Kind extends string, Schema extends z.ZodObject, Target extends CacheTarget>(
  action: Action<Kind, Schema, Target>,
): Action<Kind, Schema, Target & { prediction?: Prediction }> {
  return {
    ...action,
    preview: (jvm, input) =>
      action
        .preview(jvm, input)
        .andThen((preview) =>
          predict(jvm, preview).map((prediction) => ({ ...preview, target: { ...preview.target, prediction } })),
        ),
    apply: (jvm, target, operationId) =>
      action
        .apply(jvm, target, operationId)
        .map((applied) => ({ ...applied, report: { ...applied.report, prediction: target.prediction } })),
  };
}

function predict(jvm: Jvm, { target, before, after }: Preview<CacheTarget>): Reply<Prediction | undefined> {
  const size = Number(after.size);
  // An application's cache has no type, and a size only where that limits it.
  const typeIn = (values: Values): string => String(values.type ?? (values.size ? "CACHE" : "FULL"));
  if (!target.connector || size === before.size || !isSized(typeIn(after))) return okAsync(undefined);
  return (
    readReport(jvm, target)
      .map((report) => {
        const curve = curveOf(report, { type: typeIn(before), size: Number(before.size) });
        // Advice is based on the mean of the nodes, so a node with less than that must still have its prediction.
        if (curve.samples < ENOUGH_SAMPLES / 2 || size < curve.sharpFrom) return undefined;
        return { unit: target.unit, entity: report.root, size, hitRate: hitRateAt(curve, size) };
      })
      // The change matters more than the forecast.
      .orElse(() => okAsync(undefined))
  );
}

/** By node, the latest resize of a cache that came with a prediction. */
export function predictedResizes(
  { db }: Services,
  app: string,
  { unit, root }: { unit: string; root: string },
): Promise<Map<string, AppliedResult>> {
  const containing = { prediction: { unit, entity: root } };
  return latestApplied(db, { app, kind: "cache.configure", since: Date.now() - SHOWN_FOR_MS, containing });
}

/** Sets a node's latest prediction beside what it has measured since, for as long as it has that size. */
export async function compare(
  { history }: Services,
  node: WatchedNode,
  cache: Hierarchy & Setting & { entries: number },
  row: AppliedResult | undefined,
): Promise<Comparison[]> {
  const now = Date.now();
  const recorded = Recorded.safeParse(row?.result).data;
  if (!row || recorded?.prediction.size !== cache.size || !isSized(cache.type)) return [];

  const at = row.at.getTime();
  // A cache that has just grown misses until it has filled, which is not what was predicted.
  const from = Math.max(Math.round((at + now) / 2), now - 5 * MINUTE);
  const [before, since] = await Promise.all([
    trafficBetween(history, [node.id], cache, at - MINUTE, at),
    now - from < MIN_MEASUREMENT_MS ? null : trafficBetween(history, [node.id], cache, from, now),
  ]);
  return [
    {
      node: node.name,
      at: row.at.toISOString(),
      fromSize: recorded.before.size,
      size: cache.size,
      before: before?.hitRate ?? null,
      predicted: recorded.prediction.hitRate,
      measured: since?.hitRate ?? null,
      entries: cache.entries,
    },
  ];
}
