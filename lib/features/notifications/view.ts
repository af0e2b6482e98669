import { z } from "zod";
import type { Finding } from "@/lib/core/findings/finding";
import { Freshness, rowsOf, subjectsOf } from "@/lib/core/fleet/survey";
import type { WatchedNode } from "@/lib/core/fleet/watched-node";
import { sum } from "@/lib/core/values/collections";
import { listed } from "@/lib/core/values/words";
import { notificationProbe, type PolledListener } from "./probe";

/** Worst first. */
const HEALTHS = ["broken", "unregistered", "degraded", "healthy"] as const;

const Figures = Freshness.extend({
  health: z.enum(HEALTHS),
  cause: z.string().optional(),
  events: z.number().describe("Since the node started; for the app, the nodes' counts added up"),
  lastEventAt: z.iso.datetime().nullable(),
});

export const TableView = Figures.extend({
  table: z.string(),
  unit: z.string(),
  source: z.string(),
  entities: z.array(z.string()),
  nodes: z.array(Figures.extend({ node: z.string() })),
});
export type TableView = z.infer<typeof TableView>;

function healthOf(
  listener: PolledListener,
  table: PolledListener["tables"][number],
): Pick<TableView, "health" | "cause"> {
  if (listener.state === "failed")
    return { health: "broken", cause: listener.error ?? "The listener has lost its connection." };
  if (listener.state === "connecting") return { health: "degraded", cause: "The listener is connecting." };
  if (!table.registered) return { health: "unregistered", cause: table.error ?? "The table has no trigger." };
  return { health: "healthy" };
}

export function tablesOf(nodes: readonly WatchedNode[]): TableView[] {
  const rows = rowsOf(nodes, notificationProbe).flatMap((listener) =>
    listener.tables.map((table) => {
      const { unit, source, node, reading, readAt } = listener;
      const lastEventAt = table.lastEventAt === null ? null : new Date(table.lastEventAt).toISOString();
      return { ...table, ...healthOf(listener, table), lastEventAt, unit, source, node, reading, readAt };
    }),
  );
  return subjectsOf(rows, ({ unit, table }) => [unit, table]).map(({ counted, ...subject }) => ({
    ...counted.reduce((worst, row) => (HEALTHS.indexOf(row.health) < HEALTHS.indexOf(worst.health) ? row : worst)),
    ...subject,
    events: sum(counted, ({ events }) => events),
    lastEventAt:
      counted
        .flatMap(({ lastEventAt }) => lastEventAt ?? [])
        .sort()
        .at(-1) ?? null,
  }));
}

export function notificationFindings(tables: TableView[]): Finding[] {
  return tables.flatMap(({ table, unit, entities, nodes }): Finding[] => {
    const deaf = nodes.filter(
      ({ reading, health }) => reading === "fresh" && (health === "broken" || health === "unregistered"),
    );
    if (deaf.length === 0) return [];
    return [
      {
        kind: "notification.broken",
        severity: "critical",
        title: `Changes to ${table} do not reach ${listed(deaf.map(({ node }) => node))}`,
        evidence: `${listed(entities)} can go stale. ${deaf[0]?.cause}`,
        subject: { unit, table },
      },
    ];
  });
}
