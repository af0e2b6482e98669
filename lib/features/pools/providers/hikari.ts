import { errAsync, okAsync, ResultAsync } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import { type Bean, call, type Jvm, type Reply } from "@/lib/base/jolokia/jvm";
import type { JolokiaRequest } from "@/lib/base/jolokia/transport";
import type { Applied } from "@/lib/engine/contracts/action";
import type { Bounds, Pool, PoolDriver } from "../pool";

const Counts = z.object({
  ActiveConnections: z.number(),
  IdleConnections: z.number(),
  ThreadsAwaitingConnection: z.number(),
});
const Config = z.object({ MinimumIdle: z.number(), MaximumPoolSize: z.number() });

/** HikariCP names its beans `type=Pool (shop)`, or with `hikaricp.jmx.register2.0`, `type=Pool,name=shop`. */
function poolName({ name: { keys } }: Bean<unknown>): string {
  return keys.name ?? keys.type?.replace(/^\w+ \((.*)\)$/s, "$1") ?? "";
}

export const HIKARI_EFFECTS = {
  growing: "HikariCP opens further connections as more threads ask for one.",
  shrinking: "If more are open than the new maximum, idle ones close now and the others when they are returned.",
};

/** HikariCP's own MBeans, which exist only with `registerMbeans=true`, and serve where the connector is absent. */
export const hikari: PoolDriver = {
  read: readStockPools,
  resize: resizeStockPool,
  effects: () => HIKARI_EFFECTS,
};

function readStockPools(jvm: Jvm): Reply<Pool[]> {
  return ResultAsync.combine([
    readConfigs(jvm),
    jvm.beans("com.zaxxer.hikari:type=Pool (*),*", Counts),
    jvm.beans("com.zaxxer.hikari:type=Pool,*", Counts),
  ]).map(([configs, ...counts]) => {
    const countsByName = new Map(counts.flat().map((bean) => [poolName(bean), bean.attributes]));
    return configs.flatMap((config): Pool[] => {
      const name = poolName(config);
      const live = countsByName.get(name);
      if (!live) return [];
      const { MinimumIdle: min, MaximumPoolSize: max } = config.attributes;
      const { ActiveConnections: active, IdleConnections: idle, ThreadsAwaitingConnection: waiting } = live;
      return [{ kind: "hikari", unit: null, name, min, max, active, idle, waiting }];
    });
  });
}

function resizeStockPool(jvm: Jvm, pool: Pool, to: Bounds): Reply<Applied> {
  return readConfigs(jvm).andThen((configs) => {
    const config = configs.find((candidate) => poolName(candidate) === pool.name);
    if (!config) return errAsync(failure("missing", `There is no pool "${pool.name}" any more.`));
    return requestsFor(config.mbean, pool, to).reduce<Reply<Applied>>(
      (earlier, request) => earlier.andThen(() => jvm.send(request, z.unknown()).map(() => ({}))),
      okAsync({}),
    );
  });
}

function readConfigs(jvm: Jvm): Reply<Bean<z.infer<typeof Config>>[]> {
  return jvm.beans("com.zaxxer.hikari:type=PoolConfig*,*", Config);
}

function requestsFor(mbean: string, { max, active, idle }: Pool, to: Bounds): JolokiaRequest[] {
  const setMin: JolokiaRequest = { type: "write", mbean, attribute: "MinimumIdle", value: to.min };
  const setMax: JolokiaRequest = { type: "write", mbean, attribute: "MaximumPoolSize", value: to.max };
  // In this order the minimum is never above the maximum, not even between the two writes.
  const writes = to.max >= max ? [setMax, setMin] : [setMin, setMax];
  // A lower maximum closes nothing by itself.
  const evict = call(mbean.replace("type=PoolConfig", "type=Pool"), "softEvictConnections");
  return to.max < (active ?? 0) + (idle ?? 0) ? [...writes, evict] : writes;
}
