import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { Stat } from "@/components/ui/layout";
import { Dash } from "@/components/ui/reading";
import { sum } from "@/lib/base/values/collections";
import { UNLIMITED } from "@/lib/features/pools/pool";

export function PoolStat({ app }: { app: string }): ReactNode {
  const pools =
    useApi("GET /apps/{app}/pools", { app }).data?.items.filter(
      ({ reading, active }) => reading === "fresh" && active !== null,
    ) ?? [];
  const known = pools.length > 0;
  const limit = pools.some(({ max }) => max === UNLIMITED) ? "" : ` of ${sum(pools, ({ capacity }) => capacity)}`;
  return (
    <Stat label="Connections in use" note={known && `${sum(pools, ({ waiting }) => waiting ?? 0)} waiting`}>
      {known ? `${sum(pools, ({ active }) => active ?? 0)}${limit}` : <Dash />}
    </Stat>
  );
}
