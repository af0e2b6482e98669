import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { Stat } from "@/components/ui/layout";
import { Figure } from "@/components/ui/reading";
import { sum } from "@/lib/base/values/collections";
import { seriesKey } from "@/lib/engine/readings/metric";
import { TOKEN_METRICS } from "@/lib/features/tokens/metrics";

export function TokenStat({ app }: { app: string }): ReactNode {
  const lines =
    useApi("GET /apps/{app}/history", { app, query: { series: seriesKey(TOKEN_METRICS.issued), range: "5m" } }).data
      ?.series ?? [];
  const perSecond = sum(lines, ({ means }) => {
    const rates = means.filter((rate) => rate !== null);
    return sum(rates, (rate) => rate) / rates.length;
  });
  return (
    <Stat label="Tokens issued" note={lines.length > 0 && "a minute"}>
      <Figure value={lines.length > 0 ? perSecond * 60 : null} />
    </Stat>
  );
}
