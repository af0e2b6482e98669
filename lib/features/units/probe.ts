import { listed } from "@/lib/base/values/words";
import { samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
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
