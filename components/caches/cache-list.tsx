"use client";

import { SlidersHorizontal } from "lucide-react";
import Link from "next/link";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NothingReported } from "@/components/nodes/setup";
import { cacheHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { SearchBox } from "@/components/ui/filters";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { SourceNotices, StaleBadge } from "@/components/ui/reading";
import { Badge } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import type { CacheView } from "@/lib/features/caches/view";
import { FIGURE_COLUMNS } from "./columns";
import { ConfigureDialog } from "./dialogs";

function columnsFor(app: string): Column<CacheView>[] {
  return [
    {
      id: "entity",
      header: "Entity",
      sortBy: ({ entity }) => entity,
      cell: (cache) => (
        <Cell>
          <Link href={cacheHref(app, cache)} className="link wrap-anywhere font-medium">
            {cache.entity}
          </Link>
          {cache.differs.length > 0 && <Badge tone="warn">nodes differ</Badge>}
          <StaleBadge {...cache} />
        </Cell>
      ),
    },
    {
      id: "unit",
      header: "Unit",
      from: "lg",
      sortBy: ({ unit }) => unit,
      cell: ({ unit }) => <span className="text-muted">{unit}</span>,
    },
    ...FIGURE_COLUMNS,
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: (cache) => (
        <GuardedButton
          needs="operator"
          app={app}
          small
          look="quiet"
          icon={SlidersHorizontal}
          aria-label={`Configure ${cache.entity}`}
          opens={<ConfigureDialog app={app} cache={cache} />}
        >
          <span className="hidden xl:inline">Configure</span>
        </GuardedButton>
      ),
    },
  ];
}

export function CacheList(): ReactNode {
  const app = useSegment("app");
  const [search, setSearch] = useQueryState("q", { defaultValue: "" });
  return (
    <Page
      title="Caches"
      description="Each entity's shared cache. Size is per node; counts are for all nodes; rates are of the last half minute."
      controls={<SearchBox label="Filter entities" value={search} onChange={setSearch} />}
    >
      <Loaded query={useApi("GET /apps/{app}/caches", { app })}>
        {({ items, sources }) => (
          <>
            <SourceNotices sources={sources} />
            <Panel>
              <Table
                label="Caches"
                rows={items.filter(({ entity }) => entity.toLowerCase().includes(search.trim().toLowerCase()))}
                columns={columnsFor(app)}
                keyOf={(cache) => cacheHref(app, cache)}
                defaultSort="-missRate"
                dimmed={({ reading }) => reading === "stale"}
                empty={
                  items.length > 0 ? (
                    <EmptyState title="No entity has that name">Clear the filter to see them all.</EmptyState>
                  ) : (
                    <NothingReported what="caches" sources={sources} />
                  )
                }
              />
            </Panel>
          </>
        )}
      </Loaded>
    </Page>
  );
}
