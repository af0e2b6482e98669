import { okAsync, ResultAsync } from "neverthrow";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { sum } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import { type Sample, samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { query } from "@/lib/protocols/connector/operations";
import { EventBatch, storeEvents } from "./events";
import { FeedBudget } from "./feed-budget";
import { lagOf, tableHealth } from "./health";
import { LISTENER_METRICS, NOTIFICATION_METRICS } from "./metrics";
import { notificationsBean, readListeners, type UnitListener } from "./read";

interface Cursor {
  epoch: string;
  sequence: number;
  /** How long the node's events are still left alone. */
  pauseMs?: number;
}

export type PolledListener = UnitListener & {
  cursor: Cursor;
  /** The events since the poll before. */
  batch?: EventBatch | undefined;
};

const budget = new FeedBudget();

export const notificationProbe: Probe<PolledListener[]> = {
  name: "notifications",
  title: "Change notifications",
  read(jvm, previous) {
    // The last poll named the units, so their events travel in the same request as the snapshot.
    const known = (previous?.value ?? []).map(({ unit, capabilities, cursor }) => ({
      unit,
      capabilities,
      cursor: { ...cursor, pauseMs: Math.max(0, (cursor.pauseMs ?? 0) - (previous?.ageMs ?? 0)) },
    }));
    const batches = ResultAsync.combine(known.map((listener) => eventsAfter(jvm, listener)));
    return ResultAsync.combine([readListeners(jvm), batches]).map(([listeners, fetched]) =>
      listeners.map((listener) => {
        const index = known.findIndex(({ unit }) => unit === listener.unit);
        const batch = fetched[index];
        const cursor = known[index]?.cursor ?? { epoch: listener.epoch, sequence: 0 };
        return { ...listener, batch, cursor: moved(cursor, batch) };
      }),
    );
  },
  summarize: (listeners) => counted(listeners.flatMap(({ tables }) => tables).length, "table"),
  samples: (listeners) => listeners.flatMap(samplesOfListener),
  async record(db, nodeId, listeners) {
    for (const { unit, batch, cursor, lastSequence = 0 } of listeners) {
      if (batch?.events.length || lastSequence > cursor.sequence) budget.noteBusy(nodeId);
      if (batch) await storeEvents(db, nodeId, unit, batch);
    }
  },
};

function samplesOfListener(listener: UnitListener): Sample[] {
  const { unit, tables } = listener;
  const lagMs = lagOf(listener);
  const lag = lagMs === null ? null : lagMs / 1000;
  return [
    ...samplesOf(LISTENER_METRICS, { events: sum(tables, ({ events }) => events), lag }, { unit }),
    ...tables.flatMap((row) => {
      const healthy = Number(tableHealth(listener, row).health === "healthy");
      return samplesOf(NOTIFICATION_METRICS, { events: row.events, healthy }, { unit, table: row.table });
    }),
  ];
}

/** A unit that has gone since the last poll must not fail this one. Its cursor stays, so nothing is skipped. */
function eventsAfter(
  jvm: Jvm,
  {
    unit,
    capabilities,
    cursor: { epoch, sequence, pauseMs },
  }: Pick<PolledListener, "unit" | "capabilities" | "cursor">,
): Reply<EventBatch | undefined> {
  if (pauseMs) return okAsync(undefined);
  const [bean, limit] = [notificationsBean(unit), budget.limit()];
  const batch = capabilities.includes("notification.latest")
    ? query(jvm, EventBatch, bean, "latestEventsAfter", epoch, sequence, limit)
    : query(jvm, EventBatch, bean, "eventsAfter", epoch, sequence).map((all) => latestOf(all, limit));
  return batch.orElse(() => okAsync(undefined));
}

/** The connector of release 0.1.0 sends all that it has. */
function latestOf({ epoch, dropped, events }: EventBatch, limit: number): EventBatch {
  return { epoch, dropped: dropped + Math.max(0, events.length - limit), events: events.slice(-limit) };
}

function moved(cursor: Cursor, batch: EventBatch | undefined): Cursor {
  if (!batch) return cursor;
  return {
    epoch: batch.epoch,
    pauseMs: budget.pauseMs(batch.events.length),
    sequence: batch.events.at(-1)?.sequence ?? (batch.epoch === cursor.epoch ? cursor.sequence : 0),
  };
}
