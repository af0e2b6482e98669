"use client";

import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { type Query, useApi } from "@/components/api/queries";
import { Footnote } from "@/components/ui/facts";
import { useFirstFew } from "@/components/ui/first-few";
import { formatMoment } from "@/components/ui/format";
import { EmptyState, Panel } from "@/components/ui/layout";
import { type Column, Table } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import type { SaturationView } from "@/lib/features/pools/usage/saturations";
import { HolderTable } from "./holders";
import type { PoolProps } from "./pool-props";

const CAUSES: Record<SaturationView["cause"], { label: string; meaning: string }> = {
  database: {
    label: "In the database",
    meaning:
      "The holders were mostly waiting for the database, so a larger pool might only have moved the queue there.",
  },
  application: {
    label: "In the application",
    meaning:
      "The holders were mostly doing other work. Returning connections sooner would help more than a larger pool.",
  },
  unknown: { label: "Not known", meaning: "It is not known where the holders spent their time." },
};

export function useSaturations({ app, pool }: PoolProps): Query<"GET /apps/{app}/pools/{pool}/saturations"> {
  return useApi("GET /apps/{app}/pools/{pool}/saturations", { app, pool: pool.name, query: {} });
}

export function Saturations(props: PoolProps): ReactNode {
  return (
    <Loaded query={useSaturations(props)}>
      {({ items: [latest, ...earlier] }) =>
        latest ? (
          <Records latest={latest} all={[latest, ...earlier]} />
        ) : (
          <Panel>
            <EmptyState title="No saturation has been recorded">
              When threads have to wait for a connection, the holders of that moment are kept here for 30 days.
            </EmptyState>
          </Panel>
        )
      }
    </Loaded>
  );
}

function Records({ latest, all }: { latest: SaturationView; all: SaturationView[] }): ReactNode {
  const [chosen, choose] = useQueryState("saturation");
  const { shown, more } = useFirstFew(all, 5);
  const selected = all.find(({ id }) => id === chosen) ?? latest;
  const columns: Column<SaturationView>[] = [
    {
      id: "at",
      header: "When",
      cell: (record) => (
        <label className="flex cursor-pointer items-center gap-2 whitespace-nowrap font-medium">
          <input type="radio" name="saturation" checked={record === selected} onChange={() => choose(record.id)} />
          {formatMoment(record.at)}
        </label>
      ),
    },
    { id: "on", header: "Node", cell: ({ node }) => node },
    { id: "cause", header: "Time was spent", from: "sm", cell: ({ cause }) => CAUSES[cause].label },
    { id: "used", header: "In use", kind: "number", from: "sm", cell: ({ active, max }) => `${active} of ${max}` },
    { id: "queue", header: "Waiting", kind: "number", cell: ({ waiting }) => waiting },
  ];
  const { at, node, holders, cause, active } = selected;
  return (
    <>
      <Panel>
        <Table label="Saturations" rows={shown} columns={columns} keyOf={({ id }) => id} exportable={false} />
        {more}
      </Panel>
      <Panel title={`Holders on ${node} at ${formatMoment(at)}`}>
        <HolderTable
          holders={holders.map((holder) => ({ ...holder, node }))}
          empty={<EmptyState title="They were borrowed before the pool was watched" />}
        />
        <Footnote>
          {CAUSES[cause].meaning}
          {holders.length > 0 &&
            active > holders.length &&
            ` ${counted(active - holders.length, "further holder is", "further holders are")} not listed.`}
        </Footnote>
      </Panel>
    </>
  );
}
