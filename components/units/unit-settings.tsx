"use client";

import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { useApi } from "@/components/api/queries";
import { HistoryChart } from "@/components/history/history-chart";
import { TimePicker } from "@/components/history/time-picker";
import { useChosenNode } from "@/components/nodes/node-picker";
import { Fact, Facts } from "@/components/ui/facts";
import { Columns, EmptyState, Panel, Stack, Toolbar } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { formatCount, listed } from "@/lib/base/values/words";
import { seriesKey } from "@/lib/engine/readings/metric";
import type { UnitDetails } from "@/lib/features/units/details";
import { COORDINATION_METRICS } from "@/lib/features/units/metrics";
import type { Unit } from "@/lib/features/units/read";
import type { UnitProps } from "./dialogs";
import { LiveSettings } from "./live-settings";

export function UnitSettings({ app, unit }: UnitProps): ReactNode {
  const { node, picker } = useChosenNode(unit.nodes);
  const query = useApi("GET /apps/{app}/units/{unit}", { app, unit: unit.unit, query: { shared: "true" } });
  const messages = unit.nodes.find((each) => each.node === node)?.coordination;
  return (
    <Loaded query={query}>
      {({ items, sources }) => {
        const details = items.find((each) => each.node === node);
        return (
          <>
            {picker && <Toolbar>{picker}</Toolbar>}
            {details ? (
              <Columns of={2}>
                <Stack>
                  {(!unit.connector ||
                    unit.capabilities.some((each) => each === "unit.configure" || each === "unit.log-levels")) && (
                    <Panel title="Changed live">
                      <LiveSettings app={app} unit={unit} details={details} nodes={items} />
                    </Panel>
                  )}
                  {details.properties && <Properties properties={details.properties} />}
                </Stack>
                <Stack>
                  <Panel title="Set at start">
                    <StartSettings details={details} messages={messages} />
                  </Panel>
                </Stack>
              </Columns>
            ) : (
              <Panel>
                <EmptyState title={`${node} did not return its settings`}>
                  {sources.find((each) => each.node === node)?.reason}
                </EmptyState>
              </Panel>
            )}
            {messages && <CoordinationCharts app={app} unit={unit} />}
          </>
        );
      }}
    </Loaded>
  );
}

function StartSettings({
  details,
  messages,
}: {
  details: UnitDetails;
  messages: Unit["coordination"] | undefined;
}): ReactNode {
  const { batchWriting, batchSize, parameterBinding, fetchSize, coordination, partitioning, multitenancy } = details;
  const each = (parts: string[] | undefined): string | undefined => parts && (listed(parts, 20) || "None");
  // Undefined is what needs the connector, and is left out.
  const facts = {
    Provider: details.provider,
    Database: details.database,
    Server: details.server,
    "Data sources": details.dataSources.map(({ role, name }) => (
      <p key={role}>
        {details.dataSources.length > 1 && <span className="text-muted">{role} </span>}
        <Code>{name}</Code>
      </p>
    )),
    Transactions: details.transactionType,
    Weaving: details.weaving?.replace(/^./, (first) => first.toUpperCase()),
    Tuner: details.tuner === null ? "None" : details.tuner,
    "Batch writing":
      batchWriting === null
        ? "Off"
        : batchWriting && `${batchWriting}${batchSize ? `, ${formatCount(batchSize)} a batch` : ""}`,
    "Parameter binding": parameterBinding === undefined ? undefined : parameterBinding ? "On" : "Off",
    "Fetch size": fetchSize === null ? "The driver's" : fetchSize && formatCount(fetchSize),
    "Cache coordination":
      coordination === null
        ? "None"
        : coordination &&
          [
            coordination.protocol,
            coordination.channel && `channel ${coordination.channel}`,
            coordination.asynchronous ? "asynchronous" : "synchronous",
            messages && `${formatCount(messages.sent)} sent, ${formatCount(messages.received)} received`,
          ]
            .filter(Boolean)
            .join(", "),
    Partitioning: each(partitioning?.map(({ entity, policy }) => (entity ? `${policy} for ${entity}` : policy))),
    Multitenancy: each(multitenancy?.map(({ entity, type }) => `${type} for ${entity}`)),
    "Composite members": each(details.compositeMembers),
  };
  return (
    <Facts>
      {Object.entries(facts).map(
        ([name, value]) =>
          value !== undefined && (
            <Fact key={name} name={name}>
              {value}
            </Fact>
          ),
      )}
    </Facts>
  );
}

function Properties({ properties }: { properties: Record<string, string> }): ReactNode {
  const names = Object.keys(properties).sort();
  return (
    <Panel title="Properties">
      {names.length === 0 && <EmptyState title="The unit sets no property" />}
      <dl className="divide-y">
        {names.map((name) => (
          <div key={name} className="flex flex-wrap justify-between gap-x-6 px-4 py-2">
            <dt className="text-muted">
              <Code>{name}</Code>
            </dt>
            <dd>
              <Code>{properties[name]}</Code>
            </dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}

function CoordinationCharts({ app, unit: { unit } }: UnitProps): ReactNode {
  return (
    <>
      <Toolbar>
        <TimePicker />
      </Toolbar>
      <Columns of={2}>
        {Object.entries(COORDINATION_METRICS).map(([direction, metric]) => (
          <HistoryChart
            key={direction}
            app={app}
            title={`Coordination messages ${direction}/s`}
            scale="rate"
            series={[seriesKey(metric, { unit })]}
          />
        ))}
      </Columns>
    </>
  );
}
