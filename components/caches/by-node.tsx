import { parseAsBoolean, useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { nodeColumn } from "@/components/nodes/node-column";
import { formatRate } from "@/components/ui/format";
import { Panel, Stat, Stats } from "@/components/ui/layout";
import { Figure } from "@/components/ui/reading";
import { type Column, Table } from "@/components/ui/table";
import { counted, formatCount, formatPercent } from "@/lib/base/values/words";
import { isApplicationCache } from "@/lib/features/caches/model/capabilities";
import type { CacheView, Spread } from "@/lib/features/caches/view";
import { figureColumns } from "./columns";
import type { CacheProps } from "./dialogs";
import { listsEveryNode, WithEveryNode } from "./with-every-node";

const REASONS: Column<CacheView["nodes"][number]> = {
  id: "standsOut",
  header: "Stands out for",
  cell: ({ standsOut }) => standsOut?.join(", "),
};

const RANGES = [
  { field: "hitRate", label: "Median hit rate", format: formatPercent },
  { field: "lookupsPerSecond", label: "Median lookups/s", format: formatRate },
  { field: "entries", label: "Median entries", format: formatCount },
] as const;

/** A small app's nodes one by one, and a large app's as a spread and its outliers. */
export function ByNode({ app, cache }: CacheProps): ReactNode {
  const [showsAll, showAll] = useQueryState("allNodes", parseAsBoolean.withDefault(false));
  const { spread } = cache;
  if (!spread || listsEveryNode(cache)) return <EveryNode app={app} cache={cache} />;
  return (
    <>
      <Panel title={`Across ${counted(spread.counted, "node")}`}>
        <Ranges {...spread} />
      </Panel>
      {showsAll ? (
        <WithEveryNode app={app} cache={cache} view={EveryNode} />
      ) : (
        spread.outliers > 0 && (
          <Panel title="Outliers">
            <Table
              label="Outliers"
              rows={cache.nodes}
              columns={[nodeColumn, REASONS, ...figureColumns(cache.nodes, { withType: false })]}
              keyOf={({ node }) => node}
            />
          </Panel>
        )
      )}
      <p className="text-muted">
        {!showsAll && spread.outliers === 0 && "No node stands out. "}
        {!showsAll &&
          spread.outliers > cache.nodes.length &&
          `These are the worst of ${formatCount(spread.outliers)} outliers. `}
        <button type="button" className="link" onClick={() => showAll(!showsAll)}>
          {showsAll ? "Show only outliers" : `Show all ${counted(spread.nodes, "node")}`}
        </button>
      </p>
    </>
  );
}

function Ranges(spread: Spread): ReactNode {
  return (
    <Stats>
      {RANGES.map(({ field, label, format }) => {
        const range = spread[field];
        return (
          <Stat key={field} label={label} note={range && `from ${format(range.min)} to ${format(range.max)}`}>
            <Figure value={range?.median ?? null} format={format} />
          </Stat>
        );
      })}
    </Stats>
  );
}

function EveryNode({ cache }: CacheProps): ReactNode {
  return (
    <Panel title="By node">
      <Table
        label="By node"
        rows={cache.nodes}
        columns={[nodeColumn, ...figureColumns(cache.nodes, { withType: !isApplicationCache(cache) })]}
        keyOf={({ node }) => node}
        defaultSort="node"
        dimmed={({ reading }) => reading === "stale"}
      />
    </Panel>
  );
}
