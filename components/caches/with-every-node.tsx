import type { ComponentType, ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import type { CacheView } from "@/lib/features/caches/view";
import type { CacheProps } from "./dialogs";

export function listsEveryNode({ nodes, spread }: CacheView): boolean {
  return !spread || spread.nodes === nodes.length;
}

/** Shows a view that needs all the nodes of a cache, and fetches them if the page has only the outliers. */
export function WithEveryNode({ app, cache, view: View }: CacheProps & { view: ComponentType<CacheProps> }): ReactNode {
  const isComplete = listsEveryNode(cache);
  const all = useApi("GET /apps/{app}/caches", { app, query: { entity: cache.entity } }, { enabled: !isComplete });
  if (isComplete) return <View app={app} cache={cache} />;
  return (
    <Loaded query={all}>
      {({ items }) => {
        const complete = items.find(({ unit, entity }) => unit === cache.unit && entity === cache.entity);
        return complete && <View app={app} cache={complete} />;
      }}
    </Loaded>
  );
}
