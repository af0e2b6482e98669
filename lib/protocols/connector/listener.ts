import { z } from "zod";
import { table } from "./table";

// What a listener reports of itself. An older connector leaves out the optional fields.

export const Fault = z.object({
  code: z.string(),
  subject: z.string().nullable(),
  detail: z.string().nullable(),
  sqlState: z.string().nullable(),
});
export type Fault = z.infer<typeof Fault>;

const WatchedTable = z.object({
  table: z.string(),
  entities: z.array(z.string()),
  registered: z.boolean(),
  error: z.string().nullable(),
  events: z.number(),
  lastEventAt: z.number().nullable(),
  everRegistered: z.boolean().optional(),
  faults: z.array(Fault).optional(),
  registration: z.string().nullish(),
  ownSkipped: z.number().optional(),
  /** What could be better, and does not affect its health. */
  notes: z.array(Fault).optional(),
});
export type WatchedTable = z.infer<typeof WatchedTable>;

/** A cached entry that a comparison has found to differ from its row. */
export const StaleEntry = z.object({ id: z.string(), deleted: z.boolean(), columns: z.array(z.string()) });
export type StaleEntry = z.infer<typeof StaleEntry>;

/** What a PostgreSQL server says about the cost of notifications. */
export const ServerFacts = z.object({
  queueUsage: z.number(),
  maxPreparedTransactions: z.number(),
  /** The transactions that were waiting to commit behind a notifying one, at each of the latest checks. */
  commitWaiters: z.array(z.number()),
});
export type ServerFacts = z.infer<typeof ServerFacts>;

export const NotificationSetup = z.object({
  database: z.string().nullable().describe("postgresql, or mysql, which includes MariaDB"),
  method: z.string().describe("logical, triggers, binlog or off"),
  methods: z.array(z.string()).describe("Those that this database offers, the recommended one first"),
  ties: z.record(z.string(), z.array(z.string())).describe("The tables whose changes clear each application cache"),
});
export type NotificationSetup = z.infer<typeof NotificationSetup>;

export const Listener = z.object({
  source: z.string(),
  state: z.enum(["connecting", "listening", "failed"]),
  error: z.string().nullable(),
  tables: table(WatchedTable),
  stateAgeMs: z.number().optional(),
  fault: Fault.nullish(),
  lastFault: Fault.nullish(),
  interruptions: z.number().optional(),
  user: z.string().nullish(),
  checkAgeMs: z.number().nullish(),
  checkFault: Fault.nullish(),
  heartbeat: z
    .object({ lagMs: z.number().nullable(), ageMs: z.number().nullable(), waitingMs: z.number().nullable() })
    .nullish(),
  method: z.string().optional(),
  lastSequence: z.number().optional(),
  server: ServerFacts.nullish(),
  clearFaults: z.array(Fault).optional(),
  stale: z.array(StaleEntry.extend({ entity: z.string() })).optional(),
});
export type Listener = z.infer<typeof Listener>;

/** How changes are captured. Release 0.1.0 does not say, and had only triggers for PostgreSQL. */
export function methodOf({ source, method }: Pick<Listener, "source" | "method">): string {
  return method ?? (source === "postgresql" ? "triggers" : source);
}
