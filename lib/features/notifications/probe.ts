import { okAsync, ResultAsync } from "neverthrow";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { sum } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import { type Sample, samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { query } from "@/lib/protocols/connector/operations";
import { EventBatch, storeEvents } from "./events";
import { lagOf, tableHealth } from "./health";
import { LISTENER_METRICS, NOTIFICATION_METRICS } from "./metrics";
import { notificationsBean, readListeners, type UnitListener } from "./read";

interface Cursor {
  epoch: string;
  sequence: number;
}

export type PolledListener = UnitListener & {
  cursor: Cursor;
  /** The events since the poll before. */
  batch?: EventBatch | undefined;
};

export const notificationProbe: Probe<PolledListener[]> = {
  name: "notifications",
  title: "Change notifications",
  read(jvm, previous) {
    // The last poll named the units, so their events travel in the same request as the snapshot.
    const known = previous?.value ?? [];
    const batches = ResultAsync.combine(known.map(({ unit, cursor }) => eventsAfter(jvm, unit, cursor)));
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
    for (const { unit, batch } of listeners) if (batch) await storeEvents(db, nodeId, unit, batch);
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
function eventsAfter(jvm: Jvm, unit: string, { epoch, sequence }: Cursor): Reply<EventBatch | undefined> {
  return query(jvm, EventBatch, notificationsBean(unit), "eventsAfter", epoch, sequence).orElse(() =>
    okAsync(undefined),
  );
}

function moved(cursor: Cursor, batch: EventBatch | undefined): Cursor {
  if (!batch) return cursor;
  return {
    epoch: batch.epoch,
    sequence: batch.events.at(-1)?.sequence ?? (batch.epoch === cursor.epoch ? cursor.sequence : 0),
  };
}
