import { z } from "zod";
import { storable } from "@/lib/base/values/text";

/** Saturations are stored, so their texts must be ones that the database takes. */
const Text = z.string().overwrite(storable);

/** Pairs of a bucket's largest value and its count, or of a second and its maximum. */
export const Pairs = z.array(z.tuple([z.number(), z.number()])).max(1_000);
export type Pairs = z.infer<typeof Pairs>;

export const Holder = z.object({
  thread: Text,
  threadEnded: z
    .boolean()
    .describe("A thread that has ended has leaked the connection, unless it handed it to another"),
  heldMs: z.number(),
  databaseMs: z.number().describe("The part of heldMs that was spent in statements and commits"),
  callSite: Text.nullable().describe("The application's method that took it; null if its stack was not sampled"),
  runningIn: Text.nullish().describe("The application's method that the thread is in now, for the oldest holders"),
  state: z.enum(["executing", "idle-in-transaction", "idle", "unknown"]),
  stateMs: z.number().describe("How long it has been in that state"),
  sql: Text.nullable()
    .transform((sql) => sql ?? undefined)
    .optional(),
});

export const HolderView = Holder.extend({
  sql: z.string().optional().describe("Its last statement, with a ? in place of every value"),
});
export type Holder = z.infer<typeof HolderView>;

export const Holders = z.object({
  max: z.number(),
  active: z.number(),
  waiting: z.number(),
  holders: z.array(Holder).max(1_000),
});

export const Saturation = Holders.extend({ sequence: z.int(), ageMs: z.number().min(0).max(1e12) });

export const LongHold = z.object({
  callSite: z.string().nullable(),
  holding: z.number(),
  oldest: Holder.nullable(),
  returned: z.number(),
  heldMs: z.number(),
  databaseMs: z.number(),
});
export type LongHold = z.infer<typeof LongHold>;

/** The histograms and the time-outs count from when the connector found the pool. */
export const Usage = z.object({
  second: z.number(),
  timeouts: z.number(),
  waitMicros: Pairs,
  holdMicros: Pairs,
  longestWaitMicros: Pairs,
  longestHoldMicros: Pairs,
  peaks: Pairs,
  longHolds: z.array(LongHold).max(100),
  saturations: z.number(),
});
export type Usage = z.infer<typeof Usage>;
