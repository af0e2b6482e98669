"use client";

import { parseAsStringLiteral, useQueryState } from "nuqs";
import { Fragment, type ReactNode } from "react";
import { HistoryChart } from "@/components/history/history-chart";
import { TimePicker } from "@/components/history/time-picker";
import { Columns, SectionTitle, Toolbar } from "@/components/ui/layout";
import { Segments } from "@/components/ui/segments";
import { distinct, groupBy, sum } from "@/lib/base/values/collections";
import { seriesKey } from "@/lib/engine/readings/metric";
import type { TokenActivity } from "@/lib/features/tokens/activity";
import { shortGrant } from "@/lib/features/tokens/ledger/token";
import { DIRECTORY_METRICS, TRAFFIC_METRICS } from "@/lib/features/tokens/metrics";

const SPLITS = ["By client", "By grant"] as const;

/** As many as the chart has colours for, and as many series as one request may name. */
const MAX_LINES = 6;
const MAX_SERIES = 50;

const TITLES = {
  issued: "Issued/min",
  active: "Active",
  revoked: "Revoked/min",
  failed: "Failed requests/min",
};

const PER_MINUTE = { overMs: 60_000, combine: (perSecond: number[]): number => 60 * sum(perSecond, (rate) => rate) };

export function Activity({ app, directories, ...activity }: TokenActivity & { app: string }): ReactNode {
  const [split, setSplit] = useQueryState("split", parseAsStringLiteral(SPLITS).withDefault("By client"));
  return (
    <>
      <Toolbar>
        <TimePicker />
        <Segments label="Lines" options={SPLITS} value={split} onChange={setSplit} />
      </Toolbar>
      <TrafficCharts app={app} {...activity} by={split === "By client" ? "client" : "grant"} />
      {directories.map((directory) => {
        const series = (name: keyof typeof DIRECTORY_METRICS): string =>
          seriesKey(DIRECTORY_METRICS[name], { directory });
        return (
          <Fragment key={directory}>
            <SectionTitle note={`The bean ${directory}`}>User directory</SectionTitle>
            <Columns of={3}>
              <HistoryChart
                app={app}
                title="Lookup time, ms"
                overMs={PER_MINUTE.overMs}
                scale="rate"
                series={[series("seconds"), series("lookups")]}
                combine={([seconds = 0, lookups = 0]) => (lookups > 0 ? (1000 * seconds) / lookups : null)}
              />
              <HistoryChart
                app={app}
                title="Failed lookups/min"
                scale="rate"
                series={[series("failures")]}
                {...PER_MINUTE}
              />
              <HistoryChart
                app={app}
                title="Unknown users/min"
                scale="rate"
                series={[series("unknownUsers")]}
                {...PER_MINUTE}
              />
            </Columns>
          </Fragment>
        );
      })}
    </>
  );
}

type TrafficChartsProps = Pick<TokenActivity, "traffic" | "ledgers"> & { app: string; by: "client" | "grant" };

export function TrafficCharts({ app, traffic, ledgers, by }: TrafficChartsProps): ReactNode {
  // Nodes that share a ledger all count the same active tokens.
  const sharedLedger = distinct(ledgers.map(({ ledgerId }) => ledgerId)).length === 1;
  return (
    <Columns of={2}>
      {(["issued", "active", "revoked", "failed"] as const).map((figure) => {
        const busiest = traffic
          .toSorted((one, other) => (other[figure] ?? 0) - (one[figure] ?? 0))
          .slice(0, MAX_SERIES);
        const all = groupBy(busiest, (row) => row[by]);
        const groups = all
          .slice(0, MAX_LINES)
          .map((rows) => ({
            name: by === "grant" ? shortGrant(rows[0].grant) : rows[0].client,
            series: rows.map(({ client, grant }) => seriesKey(TRAFFIC_METRICS[figure], { client, grant })).sort(),
          }))
          .sort((one, other) => one.name.localeCompare(other.name));
        const partial = all.length > MAX_LINES || traffic.length > MAX_SERIES;
        return (
          <HistoryChart
            key={figure}
            app={app}
            title={`${TITLES[figure]}${partial ? ", the busiest" : ""}`}
            scale={figure === "active" ? "count" : "rate"}
            series={groups.flatMap(({ series }) => series)}
            groups={groups}
            sameOnAllNodes={figure === "active" && sharedLedger}
            {...(figure !== "active" && PER_MINUTE)}
          />
        );
      })}
    </Columns>
  );
}
