import { z } from "zod";
import { sum, sumKnown } from "@/lib/base/values/collections";
import { Freshness, rowsOf, subjectsOf } from "@/lib/engine/fleet/combine";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { methodOf } from "@/lib/protocols/connector/listener";
import { explain } from "./causes";
import { HEALTHS, lagOf, listenerHealth, tableHealth, worstOf } from "./health";
import { notificationProbe } from "./probe";

const Judged = Freshness.extend({
  health: z.enum(HEALTHS),
  cause: z.string().optional(),
  fix: z.string().optional(),
  lagMs: z.number().nullable().describe("A heartbeat's time through the database and back; for the app, the longest"),
});

const Figures = Judged.extend({
  events: z.number().describe("Since the node started; for the app, the nodes' counts added up"),
  ownSkipped: z.number().nullable().describe("A node's own writes, which its cache had already"),
  lastEventAt: z.iso.datetime().nullable(),
});

export const TableView = Figures.extend({
  table: z.string(),
  unit: z.string(),
  source: z.string().describe("How changes are captured: logical, binlog, triggers or oracle"),
  database: z.string().describe("postgresql, mysql or oracle"),
  entities: z.array(z.string()),
  nodes: z.array(
    Figures.extend({
      node: z.string(),
      registration: z.string().nullable().describe("The database's name for it, where it has one"),
    }),
  ),
});
export type TableView = z.infer<typeof TableView>;

export const ListenerView = Judged.extend({
  node: z.string(),
  unit: z.string(),
  source: z.string().describe("postgresql, mysql or oracle"),
  method: z.string().describe("logical, binlog, triggers or oracle"),
  checkedAt: z.iso.datetime().nullable().describe("When the registrations were last looked at"),
  interruptions: z.number().nullable().describe("Since the node started"),
  lastInterruption: z.string().nullable().describe("Its cause"),
});
export type ListenerView = z.infer<typeof ListenerView>;

export function listenersOf(nodes: readonly WatchedNode[]): ListenerView[] {
  return rowsOf(nodes, notificationProbe).map((listener) => {
    const { node, unit, source, reading, readAt, checkAgeMs = null, interruptions = null, lastFault } = listener;
    return {
      ...{ node, unit, source, reading, readAt, interruptions },
      method: methodOf(listener),
      ...listenerHealth(listener),
      lagMs: lagOf(listener),
      checkedAt: checkAgeMs === null ? null : new Date(Date.parse(readAt) - checkAgeMs).toISOString(),
      lastInterruption: interruptions && lastFault ? explain(lastFault, listener.source).cause : null,
    };
  });
}

export function tablesOf(nodes: readonly WatchedNode[]): TableView[] {
  const rows = rowsOf(nodes, notificationProbe).flatMap((listener) =>
    listener.tables.map((row) => {
      const { unit, source: database, node, reading, readAt } = listener;
      const { table, entities, events, ownSkipped = null, registration = null } = row;
      return {
        ...{ unit, database, node, reading, readAt, table, entities, events, ownSkipped, registration },
        source: methodOf(listener),
        ...tableHealth(listener, row),
        lagMs: lagOf(listener),
        lastEventAt: row.lastEventAt === null ? null : new Date(row.lastEventAt).toISOString(),
      };
    }),
  );
  rows.sort((one, other) => one.table.localeCompare(other.table));
  return subjectsOf(rows, ({ unit, table }) => [unit, table]).map(({ counted, ...subject }) => {
    const lags = counted.flatMap(({ lagMs }) => lagMs ?? []);
    return {
      ...worstOf(counted),
      ...subject,
      events: sum(counted, ({ events }) => events),
      ownSkipped: sumKnown(counted, ({ ownSkipped }) => ownSkipped),
      lagMs: lags.length > 0 ? Math.max(...lags) : null,
      lastEventAt:
        counted
          .flatMap(({ lastEventAt }) => lastEventAt ?? [])
          .sort()
          .at(-1) ?? null,
    };
  });
}
