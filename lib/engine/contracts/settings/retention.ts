import { z } from "zod";
import { duration } from "@/lib/base/values/typed-input";

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

export const Retention = z.strictObject({
  polls: duration(HOUR_MS, DAY_MS)
    .default(6 * HOUR_MS)
    .describe("Charts up to this long show every poll (6h)"),
  history: duration(DAY_MS, 3650 * DAY_MS)
    .default(35 * DAY_MS)
    .describe("Hourly roll-ups are kept this long (35d)"),
  alerts: duration(HOUR_MS, 3650 * DAY_MS)
    .default(35 * DAY_MS)
    .describe("Resolved alerts are kept this long (35d)"),
});
export type Retention = z.output<typeof Retention>;
