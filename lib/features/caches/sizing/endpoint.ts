import { z } from "zod";
import { mostCommon, type NonEmpty } from "@/lib/base/values/collections";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { Source } from "@/lib/engine/fleet/combine";
import type { Cache } from "../model/cache";
import { CacheNameInput } from "../model/target";
import { ENOUGH_SAMPLES, Verdict, verdictOn } from "./advice";
import { Curve, curveOf, mergeCurves } from "./curve";
import { ExpiryAdvice, expiryAdviceFor, hasExpiryCurve } from "./expiry";
import { Comparison, compare, predictedResizes } from "./prediction";
import { readSampledCache } from "./report";

const Sizing = z.object({
  type: z.string(),
  size: z.number().describe("That of most nodes"),
  curve: Curve,
  verdict: Verdict,
  expiryAdvice: ExpiryAdvice.nullable().describe("A longer expiry, where that would be a clear gain"),
  comparisons: z.array(Comparison).describe("Predicted beside measured, on each node whose size was changed"),
});
export type Sizing = z.infer<typeof Sizing>;

export const sizingEndpoint = endpoint({
  route: "GET /apps/{app}/caches/{entity}/sizing",
  summary: "Hit rate against size and expiry, what to choose, and how the last change turned out",
  role: "viewer",
  query: AskQuery.extend({ unit: CacheNameInput.unit }),
  response: z.object({ sizing: Sizing.nullable().describe("Null if no node has a curve"), sources: z.array(Source) }),
  handle: ({ services, params: { app, entity }, query }) => {
    // One query for all nodes, since their results share audit rows.
    const resizes = new Map<string, ReturnType<typeof predictedResizes>>();
    function resizesOf(unit: string, root: string): ReturnType<typeof predictedResizes> {
      const key = JSON.stringify([unit, root]);
      const found = resizes.get(key) ?? predictedResizes(services, app, { unit, root });
      resizes.set(key, found);
      return found;
    }
    return askNodes(services, {
      ...query,
      app,
      key: ["sizing", entity, query],
      read: (jvm, node) =>
        readSampledCache(jvm, { entity, unit: query.unit }).map(async ({ cache, report }) => {
          const resize = (await resizesOf(cache.unit, report.root)).get(node.name);
          const comparisons = await compare(services, node, { ...cache, ...report }, resize);
          return { ...cache, curve: curveOf(report, cache), comparisons };
        }),
    }).map(({ items: [first, ...others], sources }) => ({
      sizing: first ? sizingOf([first, ...others]) : null,
      sources,
    }));
  },
});

function sizingOf(nodes: NonEmpty<Cache & Pick<Sizing, "curve" | "comparisons">>): Sizing {
  const [first, ...others] = nodes.filter((node) => node.type !== "CUSTOM");
  const cache = mostCommon(first ? [first, ...others] : nodes, (node) => `${node.type} ${node.size} ${node.expiryMs}`);
  const { type, size } = cache;
  const curve = mergeCurves(nodes);
  const comparisons = nodes.flatMap((node) => node.comparisons);
  const expiryAdvice =
    curve.samples >= ENOUGH_SAMPLES && hasExpiryCurve(cache, nodes.length)
      ? expiryAdviceFor(curve, cache.expiryMs)
      : null;
  return { type, size, curve, verdict: verdictOn(curve, cache), expiryAdvice, comparisons };
}
