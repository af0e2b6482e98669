import { z } from "zod";
import { text } from "@/lib/base/values/text";
import type { DesiredState } from "@/lib/engine/contracts/desired-state";
import { poolTitle } from "./pool";
import { poolProbe } from "./probe";

const HIKARI_NAMES: Partial<Record<string, string>> = { min: "minimumIdle", max: "maximumPoolSize" };

export const poolDesiredState: DesiredState = {
  section: "pools",
  subject: z.object({
    unit: text(500).nullable().default(null).describe("The persistence unit; left out for a data source"),
    pool: text(500),
  }),
  fields: ["min", "max"],
  nameOf: ({ pool, unit }) =>
    `the pool ${poolTitle({ name: String(pool), unit: unit === null ? null : String(unit) })}`,

  polled(node, subject) {
    const reading = node.read(poolProbe);
    const pool =
      reading.state === "fresh" &&
      reading.value.find(({ name, unit }) => name === subject.pool && unit === subject.unit);
    return pool ? { epoch: pool.epoch ?? "", values: { min: pool.min, max: pool.max } } : undefined;
  },

  source({ pool, unit }, values) {
    const bounds = Object.entries(values);
    if (unit === null) {
      const settings = bounds.map(([bound, size]) => `${HIKARI_NAMES[bound]}=${size}`).join(", ");
      const note = `Set the pool ${pool} in its own configuration. In HikariCP's terms: ${settings}`;
      return { properties: {}, notes: [note] };
    }
    const properties = bounds.map(([bound, size]) => [`eclipselink.connection-pool.${pool}.${bound}`, Number(size)]);
    return { properties: Object.fromEntries(properties), notes: [] };
  },
};
