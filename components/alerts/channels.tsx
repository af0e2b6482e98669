"use client";

import { Plus, Send } from "lucide-react";
import { type ReactNode, useState } from "react";
import { EditButton, RemoveButton } from "@/components/actions/row-buttons";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi, useWrite } from "@/components/api/queries";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Badge, Notice } from "@/components/ui/status";
import { RowActions } from "@/components/ui/table";
import { counted } from "@/lib/base/values/words";
import type { ChannelView } from "@/lib/services/alerts/channels/endpoints";
import { ChannelDialog } from "./channel-dialog";

export function Channels(): ReactNode {
  return (
    <Panel
      title="Channels"
      controls={
        <GuardedButton needs="admin" small icon={Plus} opens={<ChannelDialog />}>
          Add a channel
        </GuardedButton>
      }
    >
      <Loaded query={useApi("GET /alert-channels", {})}>
        {({ items }) =>
          items.length === 0 ? (
            <EmptyState title="No channels yet">Add a webhook, Slack, e-mail or Alertmanager.</EmptyState>
          ) : (
            <ul aria-label="Channels" className="divide-y">
              {items.map((channel) => (
                <Channel key={channel.name} {...channel} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Panel>
  );
}

function Channel(channel: ChannelView): ReactNode {
  const { name, kind, settings, waiting, triedAt, problem } = channel;
  const test = useWrite("POST /alert-channels/{name}/test");
  // Only the latest news of the channel is shown: a test's result, until a message fares differently.
  const [triedBeforeTest, setTriedBeforeTest] = useState(triedAt);
  const outdated = triedAt !== triedBeforeTest && (problem === null) !== (test.data?.delivered === true);
  const failure = outdated ? undefined : (test.error?.message ?? test.data?.problem);
  const delivered = !outdated && test.data?.delivered;

  function sendTest(): void {
    setTriedBeforeTest(triedAt);
    test.mutate({ name });
  }

  return (
    <li className="flex flex-col gap-2 px-4 py-2.5">
      <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-2">
        <div className="wrap-anywhere min-w-0 grow basis-64">
          <p className="flex flex-wrap items-center gap-x-2 font-medium">
            {name} <Badge>{kind}</Badge>
            {waiting > 0 && <Badge tone={problem ? "warn" : "neutral"}>{counted(waiting, "message")} waiting</Badge>}
          </p>
          <p className="text-muted">
            {kind === "email" ? `${settings.to}, through ${settings.host}` : (settings.server ?? settings.url)}
          </p>
          {triedAt && !(problem && delivered) && (
            <p className={problem ? "text-warn text-xs" : "text-muted text-xs"}>
              {problem ? "Failed" : "Last delivered"} <Age at={triedAt} />. {problem}
            </p>
          )}
        </div>
        <RowActions>
          <GuardedButton needs="admin" small icon={Send} busy={test.isPending} onClick={sendTest}>
            Send test
          </GuardedButton>
          <span className="contents" onClickCapture={() => test.reset()}>
            <EditButton name={name} opens={<ChannelDialog channel={channel} />} />
          </span>
          <RemoveButton
            name={name}
            route="DELETE /alert-channels/{name}"
            consequence="It gets no more alerts, and its queued messages are dropped."
            slight
          />
        </RowActions>
      </div>
      {failure && <Notice tone="bad">The test failed. {failure}</Notice>}
      {delivered && <Notice tone="good">The test was delivered.</Notice>}
    </li>
  );
}
