import { freshRowsOf } from "@/lib/engine/fleet/combine";
import { loadAdjustments } from "@/lib/services/desired-settings/adjustments";
import type { Detector } from "@/lib/services/findings/findings";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { analysisProbe } from "../analysis/probe";
import { adviceFor } from "../analysis/sizing";
import { poolProbe } from "../probe";
import { resizePool } from "../resize";
import { poolsOf } from "../view";
import { poolDeploymentFindings } from "./deployment";
import { longHeldFindings } from "./long-held";
import { nPlusOneFindings } from "./n-plus-one";
import { limitFindings, sizeFindings } from "./size";

defineFindingKinds("pool", ["saturated", "nodes-disagree", "long-held", "too-large", "over-database-limit"]);
defineFindingKinds("query", ["n-plus-one"]);

export const poolFindings: Detector = async (nodes, services) => {
  const [pools, analyses] = [freshRowsOf(nodes, poolProbe), freshRowsOf(nodes, analysisProbe)];
  const views = poolsOf(nodes, await loadAdjustments(services.db, nodes, resizePool.kind));
  return [
    ...sizeFindings(views, ({ name, unit, max }) => {
      // The demand is read less often than the size, and may be that of an earlier one.
      const current = analyses.filter(({ pool, demand }) => unit === null && pool === name && demand.max === max);
      return adviceFor(
        name,
        current.map(({ demand }) => demand),
        pools,
      );
    }),
    ...limitFindings(pools),
    ...longHeldFindings(pools),
    ...nPlusOneFindings(analyses),
    ...(await poolDeploymentFindings(nodes, services)),
  ];
};
