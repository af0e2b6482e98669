"use client";

import { RefreshCw } from "lucide-react";
import { useQueryState } from "nuqs";
import { type ReactNode, useDeferredValue, useMemo } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState } from "@/components/ui/layout";
import { ToneIcon } from "@/components/ui/status";
import { sum } from "@/lib/base/values/collections";
import { counted, formatCount } from "@/lib/base/values/words";
import { Tree } from "./tree";
import { buildTree, prune } from "./tree-rows";

interface TreePanelProps {
  app: string;
  node: string;
  selected: string | null;
  onSelect(mbean: string): void;
}

export function TreePanel({ app, node, selected, onSelect }: TreePanelProps): ReactNode {
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  const wanted = useDeferredValue(search).trim();
  // Thousands of names that seldom change are not worth reading again at every poll.
  const listing = useApi("GET /apps/{app}/mbeans", { app, query: { node, shared: "true" } }, { live: false });
  const { names, cutAt } = listing.data?.items[0] ?? {};
  const whole = useMemo(() => buildTree(names ?? []), [names]);
  const found = useMemo(() => prune(whole, wanted), [whole, wanted]);

  return (
    <section
      aria-label="All MBeans"
      className="flex h-80 min-w-0 flex-col overflow-hidden rounded-lg border bg-surface lg:sticky lg:top-16 lg:h-[calc(100dvh-10.5rem)]"
    >
      <div className="flex border-b p-2 *:flex-1 [&_input]:w-full">
        <SearchBox label="Search MBeans" value={search} onChange={setSearch} />
      </div>
      {cutAt !== undefined && (
        <p className="flex gap-2 border-b px-3 py-2 text-xs">
          <ToneIcon tone="warn" />
          <span>
            This list is partial: the agent stops at {formatCount(cutAt)} MBeans. Set maxCollectionSize=0 on the agent
            to see them all.
          </span>
        </p>
      )}
      <div className="min-h-0 flex-1">
        <Loaded query={listing}>
          {({ sources }) =>
            found.length > 0 ? (
              <Tree key={wanted} tree={found} unfolded={wanted !== ""} selected={selected} onSelect={onSelect} />
            ) : names ? (
              <EmptyState title="No MBean matches">A name has to hold every word of the search.</EmptyState>
            ) : (
              <EmptyState title={`${node} did not list its MBeans`}>{sources[0]?.reason}</EmptyState>
            )
          }
        </Loaded>
      </div>
      <div className="flex items-center justify-between border-t py-1 pr-1 pl-3 text-muted text-xs">
        <span role="status">
          {names &&
            `${wanted ? `${formatCount(sum(found, ({ beans }) => beans))} of ` : ""}${counted(names.length, "MBean")}${cutAt === undefined ? "" : " listed"}`}
        </span>
        <Button small look="quiet" icon={RefreshCw} busy={listing.isFetching} onClick={() => listing.refetch()}>
          Reload
        </Button>
      </div>
    </section>
  );
}
