import { z } from "zod";
import { extended, groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { list } from "@/lib/engine/contracts/endpoint";
import type { Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";

/** Whether a row is current, and when it was read. */
export const Freshness = z.object({ reading: z.enum(["fresh", "stale"]), readAt: z.iso.datetime() });
export type Freshness = z.infer<typeof Freshness>;

/** What each node contributed to a list, and if nothing current, why. */
export const Source = z.object({
  node: z.string(),
  reading: z.enum(["fresh", "stale", "unreachable", "unsupported"]),
  readAt: z.iso.datetime().optional(),
  reason: z.string().optional(),
});
export type Source = z.infer<typeof Source>;

export function listWithSources<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<ReturnType<typeof list<Item>>["shape"] & { sources: z.ZodArray<typeof Source> }> {
  return list(item).extend({ sources: z.array(Source) });
}

export type OnNode<Row> = Row & Freshness & { node: string };

/** One subject, such as a cache, across the nodes of an app. */
export interface Subject<Row> extends Freshness {
  nodes: NonEmpty<OnNode<Row>>;
  /** The nodes that the app's figures come from: the fresh ones, or with none fresh, the stale. Never a mix. */
  counted: NonEmpty<OnNode<Row>>;
}

export function sourcesOf(nodes: readonly WatchedNode[], probe: Probe<unknown>): Source[] {
  return nodes.map((node) => {
    const reading = node.read(probe);
    return {
      node: node.name,
      reading: reading.state,
      readAt: "at" in reading ? new Date(reading.at).toISOString() : undefined,
      reason: "reason" in reading ? reading.reason : undefined,
    };
  });
}

/** Every row that a probe holds on any node, with where and when it was read. */
export function rowsOf<Row>(nodes: readonly WatchedNode[], probe: Probe<Row[]>): OnNode<Row>[] {
  return rowsWithin(nodes, probe, (rows) => rows.map((row) => Object.assign({}, row)));
}

/** The same for a probe whose value is not itself the list. `rowsIn` must make new objects. */
export function rowsWithin<Value, Row>(
  nodes: readonly WatchedNode[],
  probe: Probe<Value>,
  rowsIn: (value: Value) => (Row & object)[],
): OnNode<Row>[] {
  return nodes.flatMap((node) => {
    const reading = node.read(probe);
    if (!("value" in reading)) return [];
    const origin = { node: node.name, reading: reading.state, readAt: new Date(reading.at).toISOString() };
    return rowsIn(reading.value).map((row) => extended(row, origin));
  });
}

export function freshRowsOf<Row>(nodes: readonly WatchedNode[], probe: Probe<Row[]>): OnNode<Row>[] {
  return rowsOf(nodes, probe).filter(({ reading }) => reading === "fresh");
}

export function subjectsOf<Row>(rows: OnNode<Row>[], keyOf: (row: Row) => string | unknown[]): Subject<Row>[] {
  function textKeyOf(row: Row): string {
    const key = keyOf(row);
    return typeof key === "string" ? key : JSON.stringify(key);
  }
  return groupBy(rows, textKeyOf).map((nodes) => {
    const [first, ...others] = nodes.filter(({ reading }) => reading === "fresh");
    const counted: NonEmpty<OnNode<Row>> = first ? [first, ...others] : nodes;
    const { readAt } = counted.reduce((oldest, row) => (row.readAt < oldest.readAt ? row : oldest));
    return { nodes, counted, reading: counted[0].reading, readAt };
  });
}

/** The settings on which the nodes do not agree. */
export function differing<Row, Field extends keyof Row>(rows: readonly Row[], fields: readonly Field[]): Field[] {
  return fields.filter((field) => rows.some((row) => row[field] !== rows[0]?.[field]));
}
