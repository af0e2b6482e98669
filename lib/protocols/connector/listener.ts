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
});
export type WatchedTable = z.infer<typeof WatchedTable>;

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
});
export type Listener = z.infer<typeof Listener>;
