import { err, ok, ResultAsync } from "neverthrow";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { type Pool, type PoolDriver, poolTitle } from "./pool";
import { dataSource } from "./providers/data-source";
import { stock } from "./providers/eclipselink-mbeans";
import { hikari } from "./providers/hikari";
import { provider } from "./providers/jpa";
import { isServerDefault, payara } from "./providers/payara";

const DRIVERS: Record<Pool["kind"], PoolDriver> = { "data-source": dataSource, hikari, provider, stock, payara };

export function driverOf({ kind, library }: Pool): PoolDriver {
  return library ? dataSource : DRIVERS[kind];
}

export function readPools(jvm: Jvm): Reply<Pool[]> {
  return ResultAsync.combine(Object.values(DRIVERS).map((driver) => driver.read(jvm)))
    .map((lists) => onceEach(lists.flat()).sort((one, other) => poolTitle(one).localeCompare(poolTitle(other))))
    .andThen((pools) =>
      pools.length > 0
        ? ok(pools)
        : err(
            failure(
              "unsupported",
              "No pool reports here. A supported pool appears when it opens its first connection.",
            ),
          ),
    );
}

/** The connector knows more of a pool than its own MBeans do, and lists each pool that Payara has started. */
function onceEach(pools: Pool[]): Pool[] {
  const watched = pools.filter(({ library }) => library);
  const isSuperseded = ({ kind, name }: Pool): boolean =>
    watched.some((pool) => pool.kind === kind && (pool.name === name || (kind === "payara" && isServerDefault(name))));
  return pools.filter((pool) => pool.library || !isSuperseded(pool));
}
