"use client";

import { ShieldCheck, Wrench } from "lucide-react";
import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { HistoryChart } from "@/components/history/history-chart";
import { TimePicker } from "@/components/history/time-picker";
import { nodeColumn } from "@/components/nodes/node-column";
import { Footnote } from "@/components/ui/facts";
import { EmptyState, Panel, Toolbar } from "@/components/ui/layout";
import { Age, Dash } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge, Status } from "@/components/ui/status";
import { type Column, Table } from "@/components/ui/table";
import { distinct, groupBy } from "@/lib/base/values/collections";
import { formatCount, listed } from "@/lib/base/values/words";
import { CACHE_METRICS } from "@/lib/features/caches/metrics";
import type { CacheView, CheckView } from "@/lib/features/caches/view";
import { seriesOf } from "../cache-figures";
import type { CacheProps } from "../dialogs";
import { EntryActions } from "../entries/entry-actions";
import { ScheduleButton } from "./schedule";
import { describeListed } from "./stale-count";
import { CheckProgress, VerifyDialog } from "./verify-dialog";

const MAX_LISTED = 100;

const NODE_COLUMNS: Column<CacheView["nodes"][number]>[] = [
  nodeColumn,
  { id: "result", header: "Result", cell: ({ check }) => (check ? <Result {...check} /> : <Dash />) },
  {
    id: "compared",
    header: "Compared",
    kind: "number",
    from: "sm",
    cell: ({ check }) =>
      check ? `${formatCount(check.checked)} of ${formatCount(check.population)} cached` : <Dash />,
  },
  { id: "ended", header: "Ended", kind: "number", cell: ({ check }) => <Age at={check?.endedAt} /> },
];

function Result(check: CheckView): ReactNode {
  const { state, stale, repaired, error, total, population, remaining = stale - repaired } = check;
  if (state === "running") return <CheckProgress {...check} />;
  if (state === "failed") return <span className="wrap-anywhere text-bad">Failed: {error}</span>;
  if (stale === 0)
    return total < population ? (
      <Status tone="neutral">None stale in the sample</Status>
    ) : (
      <Status tone="good">None stale</Status>
    );
  const fixed = stale - repaired - remaining;
  return (
    <Status tone={remaining > 0 ? "warn" : "good"}>
      {formatCount(stale)} stale{repaired > 0 && `, ${formatCount(repaired)} repaired`}
      {fixed > 0 && `, ${formatCount(fixed)} fixed since`}
    </Status>
  );
}

export function Staleness({ app, cache }: CacheProps): ReactNode {
  const { entity, unit, nodes } = cache;
  const query = { unit, shared: "true" };
  const blindSpots = useApi("GET /apps/{app}/caches/{entity}/settings", { app, entity, query }, { live: false }).data
    ?.items[0]?.blindSpots;
  return (
    <>
      <Panel title="Latest check" controls={<ScheduleButton app={app} cache={cache} />}>
        <Table
          label="Latest check"
          rows={nodes.some(({ check }) => check) ? nodes : []}
          columns={NODE_COLUMNS}
          keyOf={({ node }) => node}
          empty={
            <EmptyState title="This cache has not been checked">
              A check compares each cached object with its row, and leaves the cache as it is.
              <GuardedButton
                needs="operator"
                app={app}
                icon={ShieldCheck}
                opens={<VerifyDialog app={app} caches={[cache]} />}
              >
                Check now
              </GuardedButton>
            </EmptyState>
          }
        />
        {blindSpots && <Footnote>What a check cannot see: cached query results. {blindSpots.join(" ")}</Footnote>}
      </Panel>
      {nodes.some(({ stale, check }) => stale || (check && (check.remaining ?? check.stale - check.repaired) > 0)) && (
        <StaleEntries app={app} cache={cache} />
      )}
      <Toolbar>
        <TimePicker />
      </Toolbar>
      <HistoryChart
        app={app}
        title="Stale entries found"
        scale="count"
        series={[seriesOf(cache, CACHE_METRICS.stale)]}
        peaks
      />
    </>
  );
}

function StaleEntries({ app, cache }: CacheProps): ReactNode {
  const { entity, unit } = cache;
  const answer = useApi("GET /apps/{app}/caches/{entity}/check", { app, entity, query: { unit, shared: "true" } }).data;
  const checks = answer?.items ?? [];
  const found = checks.flatMap(({ node, stale, repaired, remaining = repaired > 0 ? [] : stale }) =>
    remaining.map((entry) => ({ ...entry, node })),
  );
  const entries = groupBy(found, ({ id, deleted, columns }) => JSON.stringify([id, deleted, columns])).slice(
    0,
    MAX_LISTED,
  );
  const shown = entries.flat();
  const outdated = checks.some(({ state, remaining }) => state !== "never" && remaining === undefined);
  const repair = { kind: "cache.verify", entity, unit, repair: true } as const;
  return (
    <Panel
      title="Stale entries"
      controls={
        <GuardedButton
          needs="operator"
          app={app}
          small
          icon={Wrench}
          opens={<ActionDialog app={app} title={`Repair the ${entity} cache`} verb="Repair" request={repair} />}
        >
          Repair
        </GuardedButton>
      }
    >
      <Table
        label="Stale entries"
        rows={entries}
        keyOf={([{ id, node }]) => `${node} ${id}`}
        columns={[
          { id: "id", header: "Id", cell: ([{ id }]) => <Code>{id}</Code> },
          {
            id: "difference",
            header: "In the database",
            cell: ([{ deleted, columns }]) =>
              deleted ? <Badge tone="bad">deleted</Badge> : <Code>{columns.join(", ")} changed</Code>,
          },
          {
            id: "nodes",
            header: "Nodes",
            from: "sm",
            cell: (onNodes) =>
              listed(
                onNodes.map(({ node }) => node),
                3,
              ),
          },
          {
            id: "actions",
            header: "Actions",
            kind: "actions",
            cell: (onNodes) => <EntryActions app={app} cache={cache} id={onNodes[0].id} node={onNodes[0].node} />,
          },
        ]}
      />
      {answer && (
        <Footnote>
          {describeListed(cache, distinct(shown.map(({ id }) => id)).length, shown.length)}
          {outdated &&
            " An older connector does not report what has been fixed since. Check the whole cache to find out."}
        </Footnote>
      )}
    </Panel>
  );
}
