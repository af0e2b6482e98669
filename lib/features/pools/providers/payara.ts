import { errAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { type Pool, type PoolDriver, uncounted } from "../pool";

const Config = z.object({ SteadyPoolSize: z.string(), MaxPoolSize: z.string() });

const Range = z.object({ current: z.number() });
const Count = z.object({ count: z.number(), lastSampleTime: z.number() });
const Monitor = z.object({ numconnused: Range, numconnfree: Range, waitqueuelength: Count, numconnacquired: Count });

export const PAYARA_READ_ONLY =
  "This pool is part of the server's saved configuration, and growing it wakes no waiting thread. Change it with asadmin, or where the application defines it.";

/** The JDBC pools of a Payara whose AMX MBeans are on. */
export const payara: PoolDriver = {
  read: (jvm) =>
    ResultAsync.combine([
      jvm.beans("amx:pp=/domain/resources,type=jdbc-connection-pool,*", Config),
      jvm.beans("amx:type=jdbc-connection-pool-mon,*", Monitor),
    ]).map(([configs, monitors]) => {
      const monitorOf = (pool = ""): z.infer<typeof Monitor> | undefined =>
        monitors.find(({ name }) => name.keys.name === `resources/${pool}`)?.attributes;
      return (
        configs
          // A pool gets its monitor when it is first looked up. Without any monitor, nothing is known.
          .filter(
            ({ name }) =>
              !isServerDefault(name.keys.name) || monitors.length === 0 || isUsed(monitorOf(name.keys.name)),
          )
          .map(({ name: { keys }, attributes }): Pool => {
            return {
              kind: "payara",
              unit: null,
              name: keys.name ?? "",
              min: Number(attributes.SteadyPoolSize),
              max: Number(attributes.MaxPoolSize),
              readOnlyBecause: PAYARA_READ_ONLY,
              ...countsOf(monitorOf(keys.name)),
            };
          })
          // A size may be a placeholder that Payara resolves only when it builds the pool.
          .filter(({ min, max }) => Number.isInteger(min) && max > 0)
      );
    }),
  resize: () => errAsync(failure("unsupported", PAYARA_READ_ONLY)),
};

/** The pools that every domain comes with, whether or not anything uses them. */
export function isServerDefault(name = ""): boolean {
  return ["H2Pool", "DerbyPool", "__TimerPool", "SamplePool"].includes(name);
}

function isUsed(monitor: z.infer<typeof Monitor> | undefined): boolean {
  return monitor !== undefined && monitor.numconnacquired.count > 0;
}

function countsOf(monitor: z.infer<typeof Monitor> | undefined): ReturnType<typeof uncounted> {
  if (!monitor) return uncounted("payara-monitoring");
  // A pool gets its monitor at its first use, so one that has counted no use at all is not being fed.
  if (monitor.numconnacquired.lastSampleTime < 0) return uncounted("payara-agent");
  return {
    active: monitor.numconnused.current,
    idle: monitor.numconnfree.current,
    waiting: monitor.waitqueuelength.count,
  };
}
