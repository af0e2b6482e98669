import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { HistoryChart } from "@/components/history/history-chart";
import { Columns } from "@/components/ui/layout";
import { distinct } from "@/lib/base/values/collections";
import { seriesKey } from "@/lib/engine/readings/metric";
import { LISTENER_METRICS, NOTIFICATION_METRICS } from "@/lib/features/notifications/metrics";
import type { TableView } from "@/lib/features/notifications/view";

/** The rate follows the feed's table filter. */
export function NotificationCharts({ app, tables }: { app: string; tables: TableView[] }): ReactNode {
  const [filter] = useQueryState("table");
  const chosen = tables.filter(({ table }) => table === filter);
  const units = distinct(tables.map(({ unit }) => unit));
  return (
    <Columns of={2}>
      <HistoryChart
        app={app}
        title={chosen.length > 0 ? `Events/s in ${filter}` : "Events/s"}
        scale="rate"
        series={
          chosen.length > 0
            ? chosen.map(({ unit, table }) => seriesKey(NOTIFICATION_METRICS.events, { unit, table }))
            : units.map((unit) => seriesKey(LISTENER_METRICS.events, { unit }))
        }
      />
      <HistoryChart
        app={app}
        title="Lag, ms"
        scale="rate"
        series={units.map((unit) => seriesKey(LISTENER_METRICS.lag, { unit }))}
        combine={(lags) => Math.max(...lags) * 1000}
        peaks
      />
    </Columns>
  );
}
