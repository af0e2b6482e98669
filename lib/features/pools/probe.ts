import { err, ok, ResultAsync } from "neverthrow";
import { failure } from "@/lib/base/jolokia/failure";
import { counted } from "@/lib/base/values/words";
import { gauge, samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { POOL_METRICS, poolLabels } from "./metrics";
import { type Pool, type PoolDriver, poolTitle } from "./pool";
import { stock } from "./providers/eclipselink-mbeans";
import { hikari } from "./providers/hikari";
import { provider } from "./providers/jpa";
import { payara } from "./providers/payara";

export const DRIVERS: Record<Pool["kind"], PoolDriver> = { hikari, provider, stock, payara };

const SATURATION = { saturation: gauge("pool_saturation", "Connections in use over the maximum, from 0 to 1") };

export const poolProbe: Probe<Pool[]> = {
  name: "pools",
  title: "Connection pools",
  read: (jvm) =>
    ResultAsync.combine(Object.values(DRIVERS).map((driver) => driver.read(jvm)))
      .map((lists) => lists.flat().sort((one, other) => poolTitle(one).localeCompare(poolTitle(other))))
      .andThen((pools) =>
        pools.length > 0
          ? ok(pools)
          : err(
              failure(
                "unsupported",
                "No pool reports here. A supported pool appears when it opens its first connection.",
              ),
            ),
      ),
  summarize: (pools) => counted(pools.length, "pool"),
  samples: (pools) => pools.flatMap((pool) => samplesOf(POOL_METRICS, pool, poolLabels(pool))),
  derivedSamples: (pools) =>
    pools.flatMap((pool) => {
      const saturation = pool.active !== null && pool.max > 0 ? pool.active / pool.max : null;
      return samplesOf(SATURATION, { saturation }, poolLabels(pool));
    }),
};
