import type { ReactNode } from "react";
import { HistoryChart } from "@/components/history/history-chart";
import { Columns } from "@/components/ui/layout";
import { RUNTIME_METRICS } from "@/lib/features/runtime/metrics";

const { heapUsed, gcSeconds, cpuSeconds, threads } = RUNTIME_METRICS;

export function JvmCharts({ app }: { app: string }): ReactNode {
  return (
    <Columns of={2}>
      <HistoryChart
        app={app}
        title="Heap in use, MB"
        scale="count"
        series={[heapUsed.name]}
        combine={([bytes = 0]) => bytes / 2 ** 20}
      />
      <HistoryChart
        app={app}
        title="Garbage collection, ms/s"
        scale="rate"
        series={[gcSeconds.name]}
        combine={([seconds = 0]) => seconds * 1000}
        peaks
      />
      <HistoryChart app={app} title="CPU, in cores" scale="rate" series={[cpuSeconds.name]} />
      <HistoryChart app={app} title="Threads" scale="count" series={[threads.name]} />
    </Columns>
  );
}
