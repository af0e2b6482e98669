"use client";

import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Button } from "@/components/ui/button";
import { Pager, usePagedFilters, useSettled } from "@/components/ui/filters";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { searchOf } from "@/lib/base/http/route";
import type { AuditFilters } from "@/lib/engine/audit/search";
import { Entry } from "./entry";
import { FILTERS, Filters } from "./filters";

export function AuditLog(): ReactNode {
  const paged = usePagedFilters(...FILTERS);
  const { cursor, ...typed } = paged.values;
  // The server refuses an outcome that is none, and the page then says so.
  const filters = { ...typed, q: typed.q.trim() } as AuditFilters;
  const q = useSettled(filters.q);
  // A search for words may read the whole log, which is too much to do again at every poll.
  const entries = useApi("GET /audit", { query: { ...filters, q, cursor } }, { live: q ? "after-writes" : true });
  const nothing = entries.error || entries.data?.items.length === 0 ? "There is nothing to export." : undefined;

  const exports = (["csv", "json"] as const).map((format) => (
    <Button
      key={format}
      icon={Download}
      disabledBecause={nothing}
      onClick={() => download(`/api/v1/audit/export${searchOf({ ...filters, format })}`)}
    >
      Export {format.toUpperCase()}
    </Button>
  ));
  return (
    <Page
      title="Audit log"
      description="Who changed what, when and why, and the result on each node."
      controls={exports}
    >
      <Panel controls={<Filters {...paged} />}>
        <Loaded query={entries}>
          {({ items, nextCursor }) => (
            <>
              {items.length === 0 && <Nothing filtered={Object.values(typed).some(Boolean)} />}
              <ul aria-label="Audit entries" className="divide-y">
                {items.map((entry) => (
                  <Entry key={entry.id} {...entry} />
                ))}
              </ul>
              <Pager {...paged.pager} nextCursor={nextCursor} />
            </>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}

function Nothing({ filtered }: { filtered: boolean }): ReactNode {
  return filtered ? (
    <EmptyState title="No entry matches">Clear a filter to see more.</EmptyState>
  ) : (
    <EmptyState title="Nothing has been changed yet">
      Tune a cache or revoke a token, and it is recorded here.
    </EmptyState>
  );
}

/** The browser saves the stream as it comes, and the page's own connections stay open. */
function download(href: string): void {
  Object.assign(document.createElement("a"), { href, download: "" }).click();
}
