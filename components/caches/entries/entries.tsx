"use client";

import { RotateCw } from "lucide-react";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { useChosenNode } from "@/components/nodes/node-picker";
import { Button } from "@/components/ui/button";
import { SearchBox, usePagedFilters, useSettled } from "@/components/ui/filters";
import { EmptyState, Panel, Toolbar } from "@/components/ui/layout";
import { Dash, Figure } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge, Status } from "@/components/ui/status";
import { Cell, type Column, Table } from "@/components/ui/table";
import { formatRoughDuration } from "@/lib/base/values/duration";
import { formatCount } from "@/lib/base/values/words";
import type { CacheEntry } from "@/lib/features/caches/inspection";
import { isApplicationCache } from "@/lib/features/caches/model/capabilities";
import type { CacheProps } from "../dialogs";
import { EntryActions } from "./entry-actions";

const PAGE = 50;

function columnsFor({ app, cache }: CacheProps, node: string): Column<CacheEntry>[] {
  const isOwn = isApplicationCache(cache);
  const columns: Column<CacheEntry>[] = [
    {
      id: "id",
      header: isOwn ? "Key" : "Id",
      cell: ({ id, entity }) => (
        <Cell>
          <Code>{id}</Code>
          {entity !== cache.entity && <Badge>{entity}</Badge>}
        </Cell>
      ),
    },
    {
      id: "state",
      header: "State",
      cell: ({ valid }) => <Status tone={valid ? "good" : "neutral"}>{valid ? "valid" : "invalid"}</Status>,
    },
    { id: "version", header: "Version", kind: "number", from: "sm", cell: ({ version }) => version ?? <Dash /> },
    {
      id: "age",
      header: "Age",
      kind: "number",
      cell: ({ ageMs }) => <Figure value={ageMs} format={formatRoughDuration} />,
    },
    {
      id: "actions",
      header: "Actions",
      kind: "actions",
      cell: ({ id }) => <EntryActions app={app} cache={cache} id={id} node={node} />,
    },
  ];
  return columns.filter(({ id }) => !isOwn || id !== "version");
}

/** Listing walks the whole cache, so it is not repeated at every poll. */
export function Entries({ app, cache }: CacheProps): ReactNode {
  const { entity, unit } = cache;
  const isOwn = isApplicationCache(cache);
  const { node, picker } = useChosenNode(cache.nodes);
  const { values, bind, pager } = usePagedFilters("q");
  const offset = Math.max(0, Number.parseInt(values.cursor, 10) || 0);
  const query = { unit, node, q: useSettled(values.q), offset, limit: PAGE };
  const listing = useApi("GET /apps/{app}/caches/{entity}/entries", { app, entity, query }, { live: "after-writes" });
  return (
    <>
      <Toolbar>
        <SearchBox label={isOwn ? "Search keys" : "Search ids"} {...bind("q")} />
        {picker}
        <Button look="quiet" icon={RotateCw} busy={listing.isFetching} onClick={() => listing.refetch()}>
          Reload
        </Button>
      </Toolbar>
      <Panel>
        <Loaded query={listing}>
          {({ items: [page], sources: [source] }) =>
            page ? (
              <>
                <Table
                  label="Entries"
                  rows={page.entries.map((entry, place) => ({ ...entry, place }))}
                  columns={columnsFor({ app, cache }, node)}
                  // Keys that lack equals, or that are masked, can have the same text.
                  keyOf={({ id, place }) => (isOwn ? `${place} ${id}` : id)}
                  dimmed={({ valid }) => !valid}
                  empty={
                    isOwn ? (
                      <EmptyState title={query.q ? "No key matches" : `This cache is empty on ${node}`}>
                        A key is cached once the application has used it.
                      </EmptyState>
                    ) : (
                      <EmptyState title={query.q ? "No cached id matches" : `${node} has no ${entity} cached here`}>
                        An entity is cached once the application has read it.
                      </EmptyState>
                    )
                  }
                />
                {page.total > 0 && (
                  <Pages offset={offset} total={page.total} onChange={(to) => pager.onChange(to ? String(to) : "")} />
                )}
              </>
            ) : (
              <EmptyState title={`${node} did not list its entries`}>{source?.reason}</EmptyState>
            )
          }
        </Loaded>
      </Panel>
    </>
  );
}

function Pages({
  offset,
  total,
  onChange,
}: {
  offset: number;
  total: number;
  onChange(offset: number): void;
}): ReactNode {
  const end = Math.min(offset + PAGE, total);
  return (
    <nav aria-label="Pages" className="flex items-center gap-2 border-t px-4 py-2">
      <span className="mr-auto text-muted text-xs tabular-nums">
        {formatCount(Math.min(offset + 1, total))}–{formatCount(end)} of {formatCount(total)}
      </span>
      <Button
        small
        disabledBecause={offset > 0 ? undefined : "This is the first page."}
        onClick={() => onChange(Math.max(0, Math.min(offset, total) - PAGE))}
      >
        Previous
      </Button>
      <Button small disabledBecause={end < total ? undefined : "This is the last page."} onClick={() => onChange(end)}>
        Next
      </Button>
    </nav>
  );
}
