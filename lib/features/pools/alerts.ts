import type { FeatureAlerts } from "@/lib/core/alerts/rule";
import { gauge, samplesOf } from "@/lib/core/history/metric";
import { poolLabels } from "./metrics";
import { poolProbe } from "./probe";

const DERIVED = { saturation: gauge("pool_saturation", "Connections in use over the maximum, from 0 to 1") };

export const poolAlerts: FeatureAlerts = {
  rules: [{ name: "Pool saturated", finding: "pool.saturated", for: "1m", severity: "critical" }],
  samples(node) {
    const reading = node.read(poolProbe);
    if (reading.state !== "fresh") return [];
    return reading.value.flatMap((pool) => {
      const saturation = pool.active !== null && pool.max > 0 ? pool.active / pool.max : null;
      return samplesOf(DERIVED, { saturation }, poolLabels(pool));
    });
  },
};
