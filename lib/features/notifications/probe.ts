import { err, ok, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Probe } from "@/lib/core/collector/probe";
import { connectorBean, query } from "@/lib/core/connector/operations";
import { readSnapshots, SnapshotHeader, table } from "@/lib/core/connector/snapshot";
import { samplesOf } from "@/lib/core/history/metric";
import { failure } from "@/lib/core/jolokia/failure";
import type { Jvm, Reply } from "@/lib/core/jolokia/jvm";
import { counted } from "@/lib/core/values/words";
import { EventBatch, storeEvents } from "./events";
import { NOTIFICATION_METRICS } from "./metrics";

const Listener = z.object({
  source: z.string(),
  state: z.enum(["connecting", "listening", "failed"]),
  error: z.string().nullable(),
  tables: table(
    z.object({
      table: z.string(),
      entities: z.array(z.string()),
      registered: z.boolean(),
      error: z.string().nullable(),
      events: z.number(),
      lastEventAt: z.number().nullable(),
    }),
  ),
});

const UnitSnapshot = SnapshotHeader.extend({ unit: z.string(), notifications: Listener.nullable() });

interface Cursor {
  epoch: string;
  sequence: number;
}

export type PolledListener = z.infer<typeof Listener> & {
  unit: string;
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
    return ResultAsync.combine([readSnapshots(jvm, "Unit", UnitSnapshot), batches]).andThen(([units, fetched]) => {
      const listeners = units.flatMap(({ unit, epoch, notifications }) => {
        if (!notifications) return [];
        const index = known.findIndex((listener) => listener.unit === unit);
        const batch = fetched[index];
        return [
          { ...notifications, unit, batch, cursor: moved(known[index]?.cursor ?? { epoch, sequence: 0 }, batch) },
        ];
      });
      return listeners.length > 0
        ? ok(listeners)
        : err(
            failure(
              "unsupported",
              "No persistence unit here listens for changes. On PostgreSQL, one property turns that on.",
            ),
          );
    });
  },
  summarize: (listeners) => counted(listeners.flatMap(({ tables }) => tables).length, "table"),
  samples: (listeners) =>
    listeners.flatMap(({ unit, tables }) =>
      tables.flatMap((row) => samplesOf(NOTIFICATION_METRICS, row, { unit, table: row.table })),
    ),
  async record(tx, nodeId, listeners) {
    for (const { unit, batch } of listeners) if (batch) await storeEvents(tx, nodeId, unit, batch);
  },
};

/** A unit that has gone since the last poll must not fail this one. Its cursor stays, so nothing is skipped. */
function eventsAfter(jvm: Jvm, unit: string, { epoch, sequence }: Cursor): Reply<EventBatch | undefined> {
  return query(jvm, EventBatch, connectorBean("Notifications", { unit }), "eventsAfter", epoch, sequence).orElse(() =>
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
