"use client";

import { Pin } from "lucide-react";
import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { TimePicker } from "@/components/history/time-picker";
import { useSegment } from "@/components/shell/route-params";
import { Button } from "@/components/ui/button";
import { EmptyState, Page, Panel, Stack } from "@/components/ui/layout";
import { Segments } from "@/components/ui/segments";
import { MBeanDetail } from "./mbean-detail";
import { PinCharts } from "./pins";
import { TreePanel } from "./tree-panel";

export function MBeanBrowser(): ReactNode {
  const app = useSegment("app");
  const [selected, select] = useQueryState("mbean", { history: "push" });
  const [chosen, choose] = useQueryState("node");
  const nodes = useApi("GET /apps", {}).data?.items.find(({ name }) => name === app)?.nodes ?? [];
  const node = (nodes.find(({ node }) => node === chosen) ?? nodes.find(({ status }) => status === "up") ?? nodes[0])
    ?.node;
  const pins = useApi("GET /apps/{app}/pins", { app });

  return (
    <Page
      title="MBeans"
      description={`All that ${node ?? "a node"} exposes through JMX.`}
      controls={
        <>
          {selected !== null && (
            <Button icon={Pin} onClick={() => select(null)}>
              Pinned <span className="text-muted tabular-nums">{pins.data?.items.length}</span>
            </Button>
          )}
          {node && nodes.length > 1 && (
            <Segments label="Node" options={nodes.map((each) => each.node)} value={node} onChange={choose} />
          )}
          <TimePicker />
        </>
      }
    >
      <Loaded query={pins}>
        {({ items }) =>
          node && (
            <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[19rem_minmax(0,1fr)]">
              <TreePanel app={app} node={node} selected={selected} onSelect={select} />
              <Stack>
                {selected !== null ? (
                  // The key keeps one MBean's values from standing under another's name while that loads.
                  <MBeanDetail key={`${node} ${selected}`} app={app} node={node} name={selected} pins={items} />
                ) : items.length > 0 ? (
                  <PinCharts app={app} pins={items} onSelect={select} />
                ) : (
                  <Panel>
                    <EmptyState title="Choose an MBean">
                      Pin any of its numbers to chart it here, for every node of {app}.
                    </EmptyState>
                  </Panel>
                )}
              </Stack>
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
