import { distinct, groupBy, sum } from "@/lib/base/values/collections";
import { counted, formatCount, listed } from "@/lib/base/values/words";
import { type Pool, UNLIMITED } from "./pool";

export type PoolOnNode = Pick<Pool, "name" | "max" | "database"> & { node: string };

export interface Excess {
  pools: PoolOnNode[];
  total: number;
  maxConnections: number;
}

/** The database servers whose limit is below what the app's pools may open together. */
export function excessesOf(all: PoolOnNode[]): Excess[] {
  return groupBy(
    all.filter(({ database }) => database),
    ({ database }) => database?.server ?? "",
  )
    .map((pools) => ({
      pools,
      total: sum(pools, ({ max }) => max),
      maxConnections: pools[0].database?.maxConnections ?? Infinity,
    }))
    .filter(({ total, maxConnections }) => total > maxConnections);
}

export function describeExcess({ pools, total, maxConnections }: Excess): string {
  const names = distinct(pools.map(({ name }) => name));
  const nodes = counted(distinct(pools.map(({ node }) => node)).length, "node");
  const amount = total >= UNLIMITED ? "any number of" : formatCount(total);
  return `On ${nodes}, the ${names.length === 1 ? "pool" : "pools"} ${listed(names)} may open ${amount} connections, but the database's max_connections leaves ${formatCount(maxConnections)} for applications. Its other clients need some of those too.`;
}

/** The largest maximum that every node could give this pool within the database's limit. */
export function mostAllowed(name: string, all: PoolOnNode[]): number {
  const limits = all
    .filter((pool) => pool.name === name)
    .map(({ database }) => {
      if (!database) return Infinity;
      const onServer = all.filter((pool) => pool.database?.server === database.server);
      const others = onServer.filter((pool) => pool.name !== name);
      return Math.floor((database.maxConnections - sum(others, ({ max }) => max)) / (onServer.length - others.length));
    });
  return Math.min(...limits);
}
