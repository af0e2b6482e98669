import { z } from "zod";
import type { Database } from "@/lib/base/db/client";
import { storable, text } from "@/lib/base/values/text";
import { PageSize, pageOf, RowCursor } from "@/lib/engine/contracts/endpoint";

const KEEP_PER_NODE = 10_000;
const DROPS_SHOWN_FOR_MS = 3_600_000;

const Stored = z.string().transform(storable);

export const EventBatch = z.object({
  epoch: z.string(),
  dropped: z.number(),
  events: z.array(
    z.object({
      sequence: z.number(),
      at: z.number(),
      table: Stored.nullable(),
      operation: Stored,
      entity: Stored.nullable(),
      id: Stored.nullable(),
      rowId: Stored.nullable().default(null),
    }),
  ),
});
export type EventBatch = z.infer<typeof EventBatch>;

type Event = EventBatch["events"][number];

export async function storeEvents(
  db: Database,
  nodeId: number,
  unit: string,
  { epoch, dropped, events }: EventBatch,
): Promise<void> {
  if (events.length === 0) return;
  const all = <Field extends keyof Event>(field: Field): Event[Field][] => events.map((event) => event[field]);
  await db.direct`
    INSERT INTO "ChangeEvent" ("nodeId", unit, epoch, sequence, at, "table", operation, entity, "entityId", "rowId", dropped)
    SELECT ${nodeId}::int, ${unit}, ${epoch}, sequence, to_timestamp(at / 1000.0), coalesce(name, ''), operation, entity, id, row_id,
      CASE place WHEN 1 THEN ${dropped}::int ELSE 0 END
    FROM unnest(${all("sequence")}::bigint[], ${all("at")}::float8[], ${all("table")}::text[], ${all("operation")}::text[],
        ${all("entity")}::text[], ${all("id")}::text[], ${all("rowId")}::text[])
      WITH ORDINALITY given(sequence, at, name, operation, entity, id, row_id, place)
    ORDER BY place ON CONFLICT DO NOTHING`;
}

export async function pruneEvents(db: Database): Promise<void> {
  await db.$executeRaw`
    DELETE FROM "ChangeEvent" event
    USING "Node" node, LATERAL (
      SELECT id FROM "ChangeEvent" WHERE "nodeId" = node.id ORDER BY id DESC OFFSET ${KEEP_PER_NODE} LIMIT 1) newest_dropped
    WHERE event."nodeId" = node.id AND event.id <= newest_dropped.id`;
}

export const EventQuery = z.object({
  table: text(500).optional(),
  operation: text(50).optional(),
  node: text(100).optional(),
  cursor: RowCursor.optional(),
  limit: PageSize,
});

export const EventView = z.object({
  id: z.string(),
  at: z.iso.datetime().describe("By the node's clock"),
  node: z.string(),
  unit: z.string(),
  table: z.string(),
  operation: z.string(),
  entity: Stored.nullable(),
  entityId: Stored.nullable().describe("Null, with `rowId`, when the whole type was invalidated"),
  rowId: Stored.nullable().describe("The row's address, where the database gives one"),
  dropped: z.number().describe("Events before this one that reached the cache, but came too fast for the feed"),
});
export type EventView = z.infer<typeof EventView>;

export async function listEvents(
  db: Database,
  app: string,
  { table, operation, node, cursor, limit }: z.output<typeof EventQuery>,
): Promise<{ items: EventView[]; nextCursor?: string | undefined }> {
  const found = await db.changeEvent.findMany({
    where: { node: { app, name: node }, table, operation, id: { lt: cursor } },
    include: { node: { select: { name: true } } },
    orderBy: { id: "desc" },
    take: limit + 1,
  });
  const { rows, nextCursor } = pageOf(found, limit);
  const items = rows.map((row) => ({ ...row, id: String(row.id), at: row.at.toISOString(), node: row.node.name }));
  // Rows are stored a node's poll at a time, so within a page the nodes have to be interleaved.
  return { items: items.sort((one, other) => other.at.localeCompare(one.at)), nextCursor };
}

export const Dropped = z
  .object({ events: z.number(), lastAt: z.iso.datetime() })
  .nullable()
  .describe("Events of the last hour that reached the cache but not the feed, whatever their table or operation");

export async function droppedEvents(db: Database, app: string, node?: string): Promise<z.infer<typeof Dropped>> {
  const { _sum, _max } = await db.changeEvent.aggregate({
    where: { node: { app, name: node }, dropped: { gt: 0 }, at: { gt: new Date(Date.now() - DROPS_SHOWN_FOR_MS) } },
    _sum: { dropped: true },
    _max: { at: true },
  });
  return _sum.dropped && _max.at ? { events: _sum.dropped, lastAt: _max.at.toISOString() } : null;
}
