import type { Probe } from "@/lib/core/collector/probe";
import { samplesOf } from "@/lib/core/history/metric";
import { listed } from "@/lib/core/values/words";
import { COORDINATION_METRICS } from "./metrics";
import { readUnits, type Unit } from "./read";

export const unitProbe: Probe<Unit[]> = {
  name: "units",
  title: "Persistence units",
  read: readUnits,
  summarize: (units) => listed(units.map(({ unit }) => unit).sort()),
  samples: (units) =>
    units.flatMap(({ unit, coordination }) =>
      coordination ? samplesOf(COORDINATION_METRICS, coordination, { unit }) : [],
    ),
};
