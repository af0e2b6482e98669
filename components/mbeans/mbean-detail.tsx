"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { Notice } from "@/components/ui/status";
import { Tabs } from "@/components/ui/tabs";
import type { PinView } from "@/lib/features/mbeans/pins/endpoints";
import type { MBeanView } from "@/lib/features/mbeans/view";
import { Attributes } from "./attributes";
import { Operations } from "./operations";
import { PinCharts } from "./pins";

interface MBeanDetailProps {
  app: string;
  node: string;
  name: string;
  pins: PinView[];
}

export function MBeanDetail({ app, node, name, pins }: MBeanDetailProps): ReactNode {
  const detail = useApi("GET /apps/{app}/mbean", { app, query: { node, name, shared: "true" } });
  return (
    <Loaded query={detail}>
      {({ items: [bean], sources: [source] }) =>
        bean ? (
          <Members app={app} bean={bean} pins={pins.filter(({ mbean }) => mbean === bean.mbean)} />
        ) : (
          <Notice tone="warn">
            <span className="font-medium">{node} did not return this MBean.</span> {source?.reason}
          </Notice>
        )
      }
    </Loaded>
  );
}

function Members({ app, bean, pins }: { app: string; bean: MBeanView; pins: PinView[] }): ReactNode {
  const { mbean, className, description, attributes, operations } = bean;
  const count = ({ length }: unknown[]): ReactNode => <span className="font-normal text-muted text-xs">{length}</span>;
  return (
    <>
      <div className="wrap-anywhere">
        <h2 className="font-medium font-mono">{mbean}</h2>
        <p className="text-muted text-xs leading-5">{[className, description].filter(Boolean).join(" · ")}</p>
      </div>
      <Tabs
        label="Members"
        tabs={[
          {
            id: "attributes",
            label: "Attributes",
            badge: count(attributes),
            content: (
              <>
                <Attributes app={app} bean={bean} pins={pins} />
                {pins.length > 0 && <PinCharts app={app} pins={pins} />}
              </>
            ),
          },
          {
            id: "operations",
            label: "Operations",
            badge: count(operations),
            content: <Operations app={app} bean={bean} />,
          },
        ]}
      />
    </>
  );
}
