"use client";

import { Eraser, RefreshCw, ShieldCheck, SlidersHorizontal } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { StockNotice } from "@/components/nodes/setup";
import { TABS } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge, Notice } from "@/components/ui/status";
import { Cell } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { formatCount, listed } from "@/lib/base/values/words";
import { type Capability, isApplicationCache } from "@/lib/features/caches/model/capabilities";
import { readingWarning } from "@/lib/features/caches/model/reading-warning";
import type { CacheView } from "@/lib/features/caches/view";
import { CacheFigures } from "./cache-figures";
import { CacheSettings } from "./cache-settings";
import { ConfigureDialog } from "./configure-dialog";
import { type CacheProps, InvalidateDialog, RefreshDialog } from "./dialogs";
import { Entries } from "./entries/entries";
import { Sizing } from "./sizing/sizing";
import { acrossNodes } from "./staleness/stale-count";
import { Staleness } from "./staleness/staleness";
import { VerifyDialog } from "./staleness/verify-dialog";
import { useNodeSettings, useWhyNot } from "./use-why-not";
import { WithEveryNode } from "./with-every-node";

export function CacheDetail(): ReactNode {
  const app = useSegment("app");
  const entity = useSegment("entity");
  const [unit] = useQueryState("unit");
  const caches = useApi("GET /apps/{app}/caches", { app, query: { entity, nodes: "outliers" } });
  const cache = caches.data?.items.find((each) => each.entity === entity && (unit === null || each.unit === unit));
  return (
    <Page
      title={entity}
      description={cache && <Traits {...cache} />}
      controls={cache && <Actions app={app} cache={cache} />}
    >
      <Loaded query={caches}>
        {({ sources, nodeCount }) => (
          <>
            <SourceNotices sources={sources} nodeCount={nodeCount} />
            {cache ? (
              <Views app={app} cache={cache} />
            ) : (
              <EmptyState title="No node reports this cache">The Caches page lists those that {app} has.</EmptyState>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Traits(cache: CacheView): ReactNode {
  const { class: className, unit, versioned, referrers, store, shared } = cache;
  if (isApplicationCache(cache)) {
    return (
      <Cell>
        Application cache in {store}
        <Badge>{unit}</Badge>
        {shared && <Badge>shared by the nodes</Badge>}
      </Cell>
    );
  }
  return (
    <Cell>
      <Code>{className}</Code>
      <Badge>unit {unit}</Badge>
      {versioned && <Badge>@Version</Badge>}
      {versioned === false && <Badge tone="warn">no @Version</Badge>}
      {referrers.length > 0 && <Badge>referred to by {listed(referrers, 2)}</Badge>}
    </Cell>
  );
}

function Actions({ app, cache }: CacheProps): ReactNode {
  const guard = { needs: "operator", app } as const;
  const whyNot = useWhyNot(app, cache);
  return (
    <>
      {!isApplicationCache(cache) && (
        <>
          <GuardedButton
            {...guard}
            disabledBecause={whyNot("verify")}
            icon={ShieldCheck}
            opens={<VerifyDialog app={app} caches={[cache]} />}
          >
            Check
          </GuardedButton>
          <GuardedButton
            {...guard}
            disabledBecause={whyNot("refresh")}
            icon={RefreshCw}
            opens={<RefreshDialog app={app} cache={cache} />}
          >
            Refresh
          </GuardedButton>
        </>
      )}
      <GuardedButton
        {...guard}
        disabledBecause={whyNot("evict") && whyNot("clear")}
        icon={Eraser}
        opens={<InvalidateDialog app={app} cache={cache} />}
      >
        Invalidate
      </GuardedButton>
      <GuardedButton
        {...guard}
        disabledBecause={whyNot("expiry") && whyNot("resize")}
        icon={SlidersHorizontal}
        look="primary"
        opens={<ConfigureDialog app={app} caches={[cache]} />}
      >
        Configure
      </GuardedButton>
    </>
  );
}

function Views(props: CacheProps): ReactNode {
  const { app, cache } = props;
  const whyNot = useWhyNot(app, cache);
  const [warning] = useNodeSettings(app, cache).flatMap((each) => readingWarning(cache, each) ?? []);
  if (!cache.connector) {
    return (
      <>
        {isApplicationCache(cache) ? (
          <Notice tone="neutral">{whyNot("resize")}</Notice>
        ) : (
          <StockNotice missing="Hits, misses, expiry, sizing, staleness checks and single entries" />
        )}
        <CacheFigures {...props} />
      </>
    );
  }

  function offered(capability: Capability, content: ReactNode): ReactNode {
    const reason = whyNot(capability);
    return reason ? (
      <Panel>
        <EmptyState title="Not offered for this cache">{reason}</EmptyState>
      </Panel>
    ) : (
      <>
        {warning && capability !== "sizing" && <Notice tone="neutral">{warning}</Notice>}
        {content}
      </>
    );
  }
  const badge = cache.stale ? (
    <Badge tone="warn">
      {formatCount(cache.stale)}
      {acrossNodes(cache)}
    </Badge>
  ) : null;
  const staleness = {
    id: "staleness",
    label: TABS.cache.staleness,
    badge,
    content: offered("verify", <WithEveryNode {...props} view={Staleness} />),
  };
  const uncounted = cache.type !== "NONE" && whyNot("counts");
  return (
    <>
      {uncounted && <Notice tone="neutral">{uncounted}</Notice>}
      <Tabs
        label="Views of the cache"
        tabs={[
          { id: "overview", label: "Overview", content: <CacheFigures {...props} /> },
          { id: "sizing", label: TABS.cache.sizing, content: offered("sizing", <Sizing {...props} />) },
          ...(isApplicationCache(cache) ? [] : [staleness]),
          {
            id: "entries",
            label: TABS.cache.entries,
            content: offered("list", <WithEveryNode {...props} view={Entries} />),
          },
          { id: "settings", label: TABS.cache.settings, content: <WithEveryNode {...props} view={CacheSettings} /> },
        ]}
      />
    </>
  );
}
