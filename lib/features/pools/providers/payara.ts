import { errAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { type Pool, type PoolDriver, uncounted } from "../pool";

const Config = z.object({ SteadyPoolSize: z.string(), MaxPoolSize: z.string() });

const Range = z.object({ current: z.number() });
const Count = z.object({ count: z.number(), lastSampleTime: z.number() });
const Monitor = z.object({ numconnused: Range, numconnfree: Range, waitqueuelength: Count, numconnacquired: Count });

const READ_ONLY =
  "This pool is part of Payara's saved configuration, and growing it wakes no waiting thread. Change it with asadmin.";

/** The JDBC pools of a Payara whose AMX MBeans are on. */
export const payara: PoolDriver = {
  read: (jvm) =>
    ResultAsync.combine([
      jvm.beans("amx:pp=/domain/resources,type=jdbc-connection-pool,*", Config),
      jvm.beans("amx:type=jdbc-connection-pool-mon,*", Monitor),
    ]).map(([configs, monitors]) =>
      configs
        .map(({ name: { keys }, attributes }): Pool => {
          const monitor = monitors.find(({ name }) => name.keys.name === `resources/${keys.name}`);
          return {
            kind: "payara",
            unit: null,
            name: keys.name ?? "",
            min: Number(attributes.SteadyPoolSize),
            max: Number(attributes.MaxPoolSize),
            readOnlyBecause: READ_ONLY,
            ...countsOf(monitor?.attributes),
          };
        })
        // A size may be a placeholder that Payara resolves only when it builds the pool.
        .filter(({ min, max }) => Number.isInteger(min) && max > 0),
    ),
  resize: () => errAsync(failure("unsupported", READ_ONLY)),
};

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
