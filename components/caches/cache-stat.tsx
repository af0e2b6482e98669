import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { formatRate } from "@/components/ui/format";
import { Stat } from "@/components/ui/layout";
import { Figure } from "@/components/ui/reading";
import { sum } from "@/lib/base/values/collections";
import { formatPercent } from "@/lib/base/values/words";

export function CacheStat({ app }: { app: string }): ReactNode {
  const caches =
    useApi("GET /apps/{app}/caches", { app, query: { nodes: "none" } }).data?.items.filter(
      ({ reading }) => reading === "fresh",
    ) ?? [];
  const lookups = sum(caches, ({ lookupsPerSecond }) => lookupsPerSecond ?? 0);
  const hits = sum(caches, ({ lookupsPerSecond, hitRate }) => (lookupsPerSecond ?? 0) * (hitRate ?? 0));
  return (
    <Stat label="Cache hit rate" note={lookups > 0 && `of ${formatRate(lookups)} lookups/s`}>
      <Figure value={lookups > 0 ? hits / lookups : null} format={formatPercent} />
    </Stat>
  );
}
