"use client";

import { Eraser, RefreshCw, ShieldCheck, SlidersHorizontal } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { NEEDS_CONNECTOR, StockNotice } from "@/components/nodes/setup";
import { TABS } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { SourceNotices } from "@/components/ui/reading";
import { Code } from "@/components/ui/snippet";
import { Badge, Notice } from "@/components/ui/status";
import { Cell } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { formatCount, listed } from "@/lib/base/values/words";
import { readingWarning } from "@/lib/features/caches/providers/cache-store";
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
import { useStoreSettings } from "./store-settings";

export function CacheDetail(): ReactNode {
  const app = useSegment("app");
  const entity = useSegment("entity");
  const [unit] = useQueryState("unit");
  const caches = useApi("GET /apps/{app}/caches", { app });
  const cache = caches.data?.items.find((each) => each.entity === entity && (unit === null || each.unit === unit));
  return (
    <Page
      title={entity}
      description={cache && <Traits {...cache} />}
      controls={cache && <Actions app={app} cache={cache} />}
    >
      <Loaded query={caches}>
        {({ sources }) => (
          <>
            <SourceNotices sources={sources} />
            {cache ? (
              <Views app={app} cache={cache} />
            ) : (
              <EmptyState title="No node reports this entity">The Caches page lists those that {app} has.</EmptyState>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function useWhyUnlisted(app: string, cache: CacheView): string | undefined {
  const { unit, store, type } = cache;
  const units = useApi("GET /apps/{app}/units", { app }, { live: false, enabled: store !== undefined });
  const settings = useStoreSettings(app, cache);
  if (!store) return undefined;
  if (type === "NONE") return "It is not in the second-level cache.";
  if (settings.some(({ listable, tiers = [] }) => listable === false && tiers.some(({ name }) => name !== "heap")))
    return `${store} keeps entries off the heap, where reading them would count as using them. They can be neither shown nor checked.`;
  const unitLists = units.data?.items.find((each) => each.unit === unit)?.capabilities.includes("cache.entries");
  return unitLists === false || settings.some(({ listable }) => listable === false)
    ? `${store} does not list its entries, or they are kept by tenant. They can be neither shown nor checked.`
    : undefined;
}

function Traits({ class: className, unit, versioned, referrers }: CacheView): ReactNode {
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
  const connected = { ...guard, disabledBecause: cache.connector ? undefined : NEEDS_CONNECTOR };
  const unlisted = useWhyUnlisted(app, cache);
  return (
    <>
      <GuardedButton
        {...connected}
        disabledBecause={connected.disabledBecause ?? unlisted}
        icon={ShieldCheck}
        opens={<VerifyDialog app={app} caches={[cache]} />}
      >
        Check
      </GuardedButton>
      <GuardedButton {...connected} icon={RefreshCw} opens={<RefreshDialog app={app} cache={cache} />}>
        Refresh
      </GuardedButton>
      <GuardedButton {...guard} icon={Eraser} opens={<InvalidateDialog app={app} cache={cache} />}>
        Invalidate
      </GuardedButton>
      <GuardedButton
        {...guard}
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
  const { connector, stale } = props.cache;
  const unlisted = useWhyUnlisted(props.app, props.cache);
  const notOffered = unlisted && (
    <Panel>
      <EmptyState title="Not offered for this cache">{unlisted}</EmptyState>
    </Panel>
  );
  const [warning] = useStoreSettings(props.app, props.cache).flatMap((each) => readingWarning(props.cache, each) ?? []);
  const reading = (content: ReactNode): ReactNode =>
    notOffered || (
      <>
        {warning && <Notice tone="neutral">{warning}</Notice>}
        {content}
      </>
    );
  if (!connector) {
    return (
      <>
        <StockNotice missing="Hits, misses, expiry, sizing, staleness checks and single entries" />
        <CacheFigures {...props} />
      </>
    );
  }
  const badge = stale ? (
    <Badge tone="warn">
      {formatCount(stale)}
      {acrossNodes(props.cache)}
    </Badge>
  ) : null;
  return (
    <Tabs
      label="Views of the cache"
      tabs={[
        { id: "overview", label: "Overview", content: <CacheFigures {...props} /> },
        { id: "sizing", label: TABS.cache.sizing, content: <Sizing {...props} /> },
        { id: "staleness", label: TABS.cache.staleness, badge, content: reading(<Staleness {...props} />) },
        { id: "entries", label: TABS.cache.entries, content: reading(<Entries {...props} />) },
        { id: "settings", label: TABS.cache.settings, content: <CacheSettings {...props} /> },
      ]}
    />
  );
}
