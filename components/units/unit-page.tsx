"use client";

import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { TimedReverts } from "@/components/actions/timed-reverts";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { NothingReported, StockNotice } from "@/components/nodes/setup";
import { appHref, TABS } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { SourceNotices } from "@/components/ui/reading";
import { Segments } from "@/components/ui/segments";
import { Notice } from "@/components/ui/status";
import { Tabs } from "@/components/ui/tabs";
import type { UnitProps } from "./dialogs";
import { Locks } from "./locks";
import { Queries } from "./queries";
import { UnitSettings } from "./unit-settings";

export function UnitPage(): ReactNode {
  const app = useSegment("app");
  const [chosen, choose] = useQueryState("unit");
  const units = useApi("GET /apps/{app}/units", { app });
  const items = units.data?.items ?? [];
  const unit = items.find((each) => each.unit === chosen) ?? items[0];
  return (
    <Page
      title="Persistence units"
      description="A unit is listed once it has connected, which may be only when the application first uses it."
      controls={
        unit && <Segments label="Unit" options={items.map((each) => each.unit)} value={unit.unit} onChange={choose} />
      }
    >
      <Loaded query={units}>
        {({ sources }) => (
          <>
            <SourceNotices sources={sources} />
            <TimedReverts app={app} />
            {unit ? (
              <Views key={unit.unit} app={app} unit={unit} />
            ) : (
              <Panel>
                <NothingReported what="persistence units" sources={sources} />
              </Panel>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Views(props: UnitProps): ReactNode {
  if (!props.unit.connector) {
    return (
      <>
        <StockNotice missing="Properties, log categories, query statistics and locks" />
        <UnitSettings {...props} />
      </>
    );
  }
  const { provider, capabilities } = props.unit;
  if (!capabilities.includes("unit.queries")) {
    return (
      <>
        <Notice tone="neutral">
          The statements of {provider} are on the{" "}
          <Link href={appHref(props.app, "pools", { tab: "statements" })} className="link">
            Pools page
          </Link>
          .
        </Notice>
        <UnitSettings {...props} />
      </>
    );
  }
  return (
    <Tabs
      label="Views of the unit"
      tabs={[
        { id: "settings", label: "Settings", content: <UnitSettings {...props} /> },
        { id: "queries", label: TABS.unit.queries, content: <Queries {...props} /> },
        { id: "locks", label: TABS.unit.locks, content: <Locks {...props} /> },
      ]}
    />
  );
}
