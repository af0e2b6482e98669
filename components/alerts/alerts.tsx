"use client";

import type { ReactNode } from "react";
import { useApi } from "@/components/api/queries";
import { TABS } from "@/components/shell/links";
import { Page } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Badge, Notice } from "@/components/ui/status";
import { Tabs } from "@/components/ui/tabs";
import { AlertLists } from "./alert-lists";
import { Channels } from "./channels";
import { FiringCount } from "./firing-count";
import { Rules } from "./rules";
import { Silences } from "./silences";

export function Alerts(): ReactNode {
  const channels = useApi("GET /alert-channels", {}).data?.items;
  const silences = useApi("GET /silences", {}).data?.items.length ?? 0;
  const failing = channels?.filter(({ problem }) => problem) ?? [];
  const overview = (
    <>
      {channels?.length === 0 && (
        <Notice tone="neutral">
          Alerts show only on this page until you{" "}
          <Link href="/alerts?tab=channels" className="underline">
            add a channel
          </Link>
          .
        </Notice>
      )}
      {failing.map(({ name, problem }) => (
        <Notice key={name} tone="warn">
          <span className="font-medium">The last message did not reach {name}.</span> {problem}
        </Notice>
      ))}
      <AlertLists />
    </>
  );
  return (
    <Page
      title="Alerts"
      description="Problems that have lasted long enough to fire an alert, and the notifications that were sent."
    >
      <Tabs
        label="Alerts"
        tabs={[
          { id: "alerts", label: "Alerts", badge: <FiringCount />, content: overview },
          { id: "rules", label: TABS.alerts.rules, content: <Rules /> },
          {
            id: "silences",
            label: TABS.alerts.silences,
            badge: silences > 0 && <Badge>{silences}</Badge>,
            content: <Silences />,
          },
          {
            id: "channels",
            label: TABS.alerts.channels,
            badge: failing.length > 0 && <Badge tone="warn">{failing.length} failing</Badge>,
            content: <Channels />,
          },
        ]}
      />
    </Page>
  );
}
