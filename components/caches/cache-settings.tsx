"use client";

import type { ReactNode } from "react";
import { ActionDialog } from "@/components/actions/action-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { FixButton } from "@/components/findings/fix-button";
import { useChosenNode } from "@/components/nodes/node-picker";
import { TiedTables } from "@/components/notifications/tied-tables";
import { Fact, Facts, Footnote } from "@/components/ui/facts";
import { Columns, EmptyState, Panel } from "@/components/ui/layout";
import { Code } from "@/components/ui/snippet";
import { Badge } from "@/components/ui/status";
import { Cell } from "@/components/ui/table";
import { capitalized, formatCount, listed } from "@/lib/base/values/words";
import type { Permanent } from "@/lib/features/caches/actions/permanent-configuration";
import {
  CACHE_FLAG_MEANINGS,
  CACHE_FLAGS,
  CACHE_TYPE_MEANINGS,
  type CacheType,
} from "@/lib/features/caches/model/cache-type";
import { type Capability, can, isApplicationCache } from "@/lib/features/caches/model/capabilities";
import { describeExpiry } from "@/lib/features/caches/model/expiry";
import { describeTiers, limitOf } from "@/lib/features/caches/model/limit";
import type { CacheSettings as Settings } from "@/lib/features/caches/model/settings";
import type { CacheView } from "@/lib/features/caches/view";
import { knows, type UnknownField } from "@/lib/protocols/connector/unknown-fields";
import { ConfigureDialog } from "./configure-dialog";
import type { CacheProps } from "./dialogs";
import { Permanence, StorePermanence } from "./make-permanent";

type OnNode = Settings & Permanent & Pick<CacheView, "store" | "idleMs" | "unknown" | "onTrial">;

const ISOLATION_MEANINGS: Partial<Record<string, string>> = {
  SHARED: "One cached object serves every transaction.",
  PROTECTED: "It is cached, but its relations to isolated entities are not.",
  ISOLATED: "It is never kept beyond a persistence context.",
};

const STORE_TYPE_MEANINGS: Partial<Record<string, string>> = {
  FULL: "Its region has no limit.",
  CUSTOM: "It is not known how many entries its region can hold.",
};

export function CacheSettings({ app, cache }: CacheProps): ReactNode {
  const { entity, unit } = cache;
  const { node, picker } = useChosenNode(cache.nodes);
  const settings = useApi("GET /apps/{app}/caches/{entity}/settings", { app, entity, query: { unit, shared: "true" } });
  return (
    <Loaded query={settings}>
      {({ items, sources }) => {
        const nodes = items.map((item) => ({
          ...cache,
          onTrial: undefined,
          ...cache.nodes.find((each) => each.node === item.node),
          ...item,
        }));
        const shown = nodes.find((each) => each.node === node);
        return (
          <Columns of={2}>
            <Panel title="Settings" controls={picker}>
              {shown ? (
                <SettingList app={app} cache={cache} shown={shown} nodes={nodes} />
              ) : (
                <EmptyState title={`${node} did not return its settings`}>
                  {sources.find((each) => each.node === node)?.reason}
                </EmptyState>
              )}
            </Panel>
            {shown && (shown.store ? <StorePermanence {...shown} store={shown.store} /> : <Permanence {...shown} />)}
          </Columns>
        );
      }}
    </Loaded>
  );
}

function DeadKeys({ app, cache: { unit, entity, deadKeys = 0 } }: CacheProps): ReactNode {
  const action = { label: "Drop", request: { kind: "cache.drop-dead-keys", unit, entity } };
  return (
    <Fact
      name="Dead keys"
      note="On all nodes. Their objects have been garbage collected."
      control={<FixButton app={app} action={action} />}
    >
      {formatCount(deadKeys)}
    </Fact>
  );
}

function sizeText(settings: OnNode): string {
  if (!knows(settings, "size")) return settings.tiers?.length ? describeTiers(settings.tiers) : "Unknown";
  if (limitOf(settings) !== null) return formatCount(settings.size);
  return settings.type === "FULL" ? "No limit" : "None";
}

function SettingList({ app, cache, shown, nodes }: CacheProps & { shown: OnNode; nodes: OnNode[] }): ReactNode {
  const { entity, unit, store } = cache;

  /** A node that does not know the field does not differ on it. */
  function value(textOf: (settings: OnNode) => string, field?: UnknownField): ReactNode {
    const isKnown = (settings: OnNode): boolean => field === undefined || knows(settings, field);
    const others = isKnown(shown) ? nodes.filter((other) => isKnown(other) && textOf(other) !== textOf(shown)) : [];
    const isTrial = others.length > 0 && (shown.onTrial !== undefined || others.every(({ onTrial }) => onTrial));
    return (
      <Cell>
        {textOf(shown)}
        {isTrial && <Badge>{shown.onTrial ? "on trial" : "another value is on trial"}</Badge>}
        {others.length > 0 && !isTrial && <Badge tone="warn">nodes differ</Badge>}
      </Cell>
    );
  }

  function control(setting: string, label: string, dialog: ReactNode): ReactNode {
    return shown.live.includes(setting) ? (
      <GuardedButton needs="operator" app={app} small look="quiet" aria-label={`${label} ${setting}`} opens={dialog}>
        {label}
      </GuardedButton>
    ) : null;
  }

  const whyNot = (capability: Capability): string | undefined =>
    shown.type === "NONE" ? undefined : shown.unavailable[capability];
  const configure = <ConfigureDialog app={app} caches={[cache]} />;
  const limits = (
    <>
      <Fact name="Size" note={whyNot("resize")} control={control("size", "Change", configure)}>
        {value(sizeText, "size")}
      </Fact>
      <Fact
        name="Expiry"
        note={shown.expiresAt ? `Daily, in ${shown.timeZone}.` : whyNot("expiry")}
        control={control("expiryMs", "Change", configure)}
      >
        {value((settings) => capitalized(describeExpiry(settings) ?? "none"), "expiry")}
      </Fact>
    </>
  );
  if (isApplicationCache(cache)) {
    return (
      <Facts>
        <Fact name="Store" note={cache.shared ? "All nodes use the same entries." : "Each node has its own entries."}>
          {store}
        </Fact>
        {limits}
        <TiedTables app={app} cache={entity} />
      </Facts>
    );
  }
  return (
    <>
      <Facts>
        <Fact
          name="Type"
          note={(store && STORE_TYPE_MEANINGS[shown.type]) || CACHE_TYPE_MEANINGS[shown.type as CacheType]}
          control={control("type", "Change", configure)}
        >
          {value(({ type }) => type, "size")}
        </Fact>
        {limits}
        {cache.deadKeys && <DeadKeys app={app} cache={cache} />}
        {shown.region && (
          <>
            <Fact
              name="Region"
              note={
                shown.sharedWith?.length
                  ? `Its size and expiry are also those of ${listed(shown.sharedWith)}.`
                  : undefined
              }
            >
              <Code>{shown.region}</Code> in {store}
            </Fact>
            <Fact name="Strategy">{shown.strategy}</Fact>
          </>
        )}
        {(can(cache, "type") ? CACHE_FLAGS : []).map((flag) => {
          const verb = shown[flag] ? "Turn off" : "Turn on";
          const request = { kind: "cache.configure", entity, unit, [flag]: !shown[flag] } as const;
          const dialog = <ActionDialog app={app} title={`${verb} ${flag}`} verb="Apply" request={request} />;
          return (
            <Fact key={flag} name={flag} note={CACHE_FLAG_MEANINGS[flag]} control={control(flag, verb, dialog)}>
              {value((settings) => (settings[flag] ? "On" : "Off"))}
            </Fact>
          );
        })}
        {can(cache, "type") && (
          <>
            <Fact name="Isolation" note={ISOLATION_MEANINGS[shown.isolation]}>
              {value(({ isolation }) => isolation)}
            </Fact>
            <Fact
              name="Coordination type"
              note="What is sent to other nodes after a change, if the unit coordinates its caches."
            >
              {value(({ coordinationType }) => coordinationType)}
            </Fact>
          </>
        )}
        <Fact name="Change notification" note="What a change in the database does, if the unit has a listener.">
          {value(({ changeNotificationType }) => changeNotificationType)}
        </Fact>
        <Fact name="Locking">
          {value(
            ({ locking, lockingColumns }) =>
              `${locking}${lockingColumns.length > 0 ? ` on ${listed(lockingColumns)}` : ""}`,
          )}
        </Fact>
        <Fact name="Id">
          <Code>{shown.idParts.map(({ name, type }) => `${type} ${name}`).join(", ")}</Code>
        </Fact>
        <Fact name="Tables">
          <Code>{shown.tables.join(", ")}</Code>
        </Fact>
        {(shown.root !== entity || shown.subclasses.length > 0) && (
          <Fact name="Hierarchy" note="A hierarchy has one cache, so a change to any member changes them all.">
            {shown.root === entity ? `The root of ${listed(shown.subclasses)}` : `In the cache of ${shown.root}`}
          </Fact>
        )}
      </Facts>
      <Footnote>A setting without a button takes effect only when the application starts.</Footnote>
    </>
  );
}
