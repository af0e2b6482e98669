import type { ReactNode } from "react";
import { Trials } from "@/components/actions/trials";
import { HistoryChart } from "@/components/history/history-chart";
import { inMillis } from "@/components/history/in-millis";
import { TimePicker } from "@/components/history/time-picker";
import { JvmCharts } from "@/components/runtime/jvm-charts";
import { formatMillis, formatRate } from "@/components/ui/format";
import { Columns, Panel, SectionTitle, Stat, Stats, Toolbar } from "@/components/ui/layout";
import { Dash, Figure } from "@/components/ui/reading";
import { counted, formatPercent } from "@/lib/base/values/words";
import { type Metric, seriesKey } from "@/lib/engine/readings/metric";
import { CACHE_METRICS } from "@/lib/features/caches/metrics";
import { can, isApplicationCache } from "@/lib/features/caches/model/capabilities";
import { describeExpiry } from "@/lib/features/caches/model/expiry";
import { isUnlimited, limitOf } from "@/lib/features/caches/model/limit";
import type { CacheView } from "@/lib/features/caches/view";
import { knownEntries, knows } from "@/lib/protocols/connector/unknown-fields";
import { ByNode } from "./by-node";
import { missesPerSecond } from "./columns";
import { type CacheProps, FIELD_OF } from "./dialogs";

export function seriesOf({ unit, entity }: CacheView, metric: Metric): string {
  return seriesKey(metric, { unit, entity });
}

function hitRate([hits = 0, misses = 0]: number[]): number | null {
  return hits + misses > 0 ? hits / (hits + misses) : null;
}

export function CacheFigures({ app, cache }: CacheProps): ReactNode {
  const hits = seriesOf(cache, CACHE_METRICS.hits);
  const misses = seriesOf(cache, CACHE_METRICS.misses);
  const hitRates = { app, title: "Hit rate", scale: "ratio" as const, series: [hits, misses], combine: hitRate };
  const entries = { app, title: "Entries", scale: "count" as const, series: [seriesOf(cache, CACHE_METRICS.entries)] };
  const counts = cache.hits !== null;
  const missRate = <HistoryChart app={app} title="Misses/s" scale="rate" series={[misses]} />;
  return (
    <>
      <Panel>
        <Headline {...cache} />
      </Panel>
      <Toolbar>
        <TimePicker />
        <span className="text-muted text-xs">
          A dashed line marks a change that somebody made, and a solid one a deployment.
        </span>
      </Toolbar>
      <Trials subject={{ unit: cache.unit, entity: cache.entity }} chart={counts ? hitRates : entries} />
      {counts ? (
        <>
          <HistoryChart {...hitRates} />
          {cache.spread?.entries || cache.nodes.some((node) => knows(node, "entries")) ? (
            <Columns of={2}>
              {missRate}
              <HistoryChart {...entries} />
            </Columns>
          ) : (
            missRate
          )}
        </>
      ) : (
        <HistoryChart {...entries} />
      )}
      {cache.missMs != null && (
        <HistoryChart
          app={app}
          title="Time per miss"
          scale="millis"
          series={[seriesOf(cache, CACHE_METRICS.missSeconds)]}
          combine={inMillis}
        />
      )}
      {(cache.lockFailures ?? 0) > 0 && (
        <HistoryChart
          app={app}
          title="Optimistic lock failures/s"
          scale="rate"
          series={[seriesOf(cache, CACHE_METRICS.lockFailures)]}
        />
      )}
      <ByNode app={app} cache={cache} />
      <SectionTitle
        note={!can(cache, "type") ? undefined : "Soft and weak caches lose their entries to the garbage collector."}
      >
        JVM
      </SectionTitle>
      <JvmCharts app={app} />
    </>
  );
}

function sizeNote(cache: CacheView): string {
  if (!knows(cache, "size")) return "unknown";
  return isUnlimited(cache) ? "no limit" : "on each node";
}

function missNote(cache: CacheView): string {
  if (!isApplicationCache(cache)) return "go to the database";
  return cache.missMs == null ? "" : `take ${formatMillis(cache.missMs)} each`;
}

function entriesNote(cache: CacheView): string {
  if (!knows(cache, "entries")) return "unknown";
  const nodes = counted(cache.spread?.counted ?? cache.nodes.length, "node");
  return cache.shared ? `shared by ${nodes}` : `on ${nodes}`;
}

function Headline(cache: CacheView): ReactNode {
  function note(field: string, otherwise: string): ReactNode {
    if (cache.differs.some((setting) => FIELD_OF[setting] === field))
      return <span className="text-warn">nodes differ</span>;
    return cache.onTrial?.includes(field) ? "another value is on trial" : otherwise;
  }
  return (
    <Stats>
      {cache.hits !== null && (
        <>
          <Stat label="Hit rate" note="in the last half minute">
            <Figure value={cache.hitRate} format={formatPercent} />
          </Stat>
          <Stat label="Misses/s" note={missNote(cache)}>
            <Figure value={missesPerSecond(cache)} format={formatRate} />
          </Stat>
        </>
      )}
      <Stat label="Entries" note={entriesNote(cache)}>
        <Figure value={knownEntries(cache)} />
      </Stat>
      {!isApplicationCache(cache) && (
        <Stat label="Type" note={note("type", cache.store && cache.type !== "NONE" ? `in ${cache.store}` : "")}>
          {cache.type}
        </Stat>
      )}
      <Stat label="Size" note={note("size", sizeNote(cache))}>
        <Figure value={limitOf(cache)} />
      </Stat>
      {cache.connector && (
        <Stat label="Expiry" note={note("expiry", knows(cache, "expiry") ? "" : "unknown")}>
          {knows(cache, "expiry") ? (describeExpiry(cache) ?? "None") : <Dash />}
        </Stat>
      )}
    </Stats>
  );
}
