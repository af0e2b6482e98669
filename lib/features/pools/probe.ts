import { err, ok, ResultAsync } from "neverthrow";
import type { Probe } from "@/lib/core/collector/probe";
import { samplesOf } from "@/lib/core/history/metric";
import { failure } from "@/lib/core/jolokia/failure";
import { counted } from "@/lib/core/values/words";
import { hikari } from "./hikari";
import { POOL_METRICS, poolLabels } from "./metrics";
import { payara } from "./payara";
import { type Pool, type PoolDriver, poolTitle } from "./pool";
import { provider } from "./provider";
import { stock } from "./stock";

export const DRIVERS: Record<Pool["kind"], PoolDriver> = { hikari, provider, stock, payara };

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
};
