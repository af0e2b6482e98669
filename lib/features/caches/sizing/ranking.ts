import { z } from "zod";
import { formatDuration } from "@/lib/base/values/duration";
import { formatCount } from "@/lib/base/values/words";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { Finding } from "@/lib/services/findings/finding";
import { can } from "../model/capabilities";
import { cacheProbe } from "../probe";
import { cachingAnnotation } from "../providers/store-configuration";
import { type CacheView, cachesOf } from "../view";
import { adviceFor, describeAdvice, describeUpdates, ENOUGH_SAMPLES, rankOf, Saving } from "./advice";
import { type Curve, mergeCurves } from "./curve";
import { describeExpiryAdvice, describeStaleness, expiryAdviceFor, hasExpiryCurve } from "./expiry";
import { sizingProbe } from "./probe";

export const RankedAdvice = Saving.extend({
  kind: z.enum(["size", "expiry", "caching"]).describe("A larger size, a longer expiry, or a cache for an entity"),
  unit: z.string(),
  entity: z.string(),
  title: z.string(),
  caution: z.string().optional(),
  hitRate: z.number().describe("Predicted"),
  action: Finding.shape.action,
  snippet: Finding.shape.snippet,
});
export type RankedAdvice = z.infer<typeof RankedAdvice>;

export const adviceEndpoint = endpoint({
  route: "GET /apps/{app}/cache-advice",
  summary: "Larger sizes, longer expiries and entities worth caching, with what saves the most time first",
  role: "viewer",
  shared: true,
  response: listWithSources(RankedAdvice),
  handle: ({ services, params }) =>
    loadApp(services, params.app).map((nodes) => ({
      items: rankedAdvice(nodes),
      sources: sourcesOf(nodes, cacheProbe),
    })),
});

export function rankedAdvice(nodes: readonly WatchedNode[]): RankedAdvice[] {
  const curves = nodes.flatMap((node) => {
    const reading = node.read(sizingProbe);
    return reading.state === "fresh" ? reading.value.caches : [];
  });
  return cachesOf(nodes)
    .flatMap((cache) => {
      const [first, ...others] = curves.filter(({ unit, entity }) => unit === cache.unit && entity === cache.entity);
      const curve = first && mergeCurves([first, ...others]);
      return curve && curve.samples >= ENOUGH_SAMPLES
        ? [...sizeAdvice(cache, curve), ...expiryAdvice(cache, curve)]
        : [];
    })
    .sort((one, other) => rankOf(other) - rankOf(one));
}

function sizeAdvice(cache: CacheView, curve: Curve): RankedAdvice[] {
  const advice = adviceFor(curve, cache);
  if (!advice) return [];
  const { unit, entity } = cache;
  const { size } = advice;
  const common = { ...advice, unit, entity, title: describeAdvice(advice, cache) };
  if (cache.type === "NONE") {
    const snippet = { label: `On ${entity}`, text: cachingAnnotation(cache, size) };
    return [{ ...common, kind: "caching", caution: describeUpdates(curve), snippet }];
  }
  const action = { label: `Raise to ${formatCount(size)}`, request: { kind: "cache.configure", entity, unit, size } };
  return [{ ...common, kind: "size", action: can(cache, "resize") ? action : undefined }];
}

function expiryAdvice(cache: CacheView, curve: Curve): RankedAdvice[] {
  const advice = hasExpiryCurve(cache, cache.nodes.length) && expiryAdviceFor(curve, cache.expiryMs);
  if (!advice) return [];
  const { unit, entity } = cache;
  const expiry = formatDuration(advice.expiryMs);
  const action = { label: `Extend to ${expiry}`, request: { kind: "cache.configure", entity, unit, expiry } };
  return [
    {
      ...advice,
      kind: "expiry",
      unit,
      entity,
      title: describeExpiryAdvice(advice, cache),
      caution: describeStaleness(advice),
      action: can(cache, "expiry") ? action : undefined,
    },
  ];
}
