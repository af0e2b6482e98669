"use client";

import type { ReactNode } from "react";
import { TimedReverts } from "@/components/actions/timed-reverts";
import { WriteDialog } from "@/components/actions/write-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { appHref, subjectHref } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { ReasonField } from "@/components/ui/fields";
import { formatMoment } from "@/components/ui/format";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Snippet } from "@/components/ui/snippet";
import { Status, type Tone } from "@/components/ui/status";
import { groupBy } from "@/lib/base/values/collections";
import { capitalized, listed } from "@/lib/base/values/words";
import { formatValues } from "@/lib/engine/contracts/values";
import type { SettingView } from "@/lib/services/desired-settings/endpoints";
import type { State } from "@/lib/services/desired-settings/judge";
import { PolicyPanel } from "./policy";

const STATES: Record<State, { tone: Tone; label: string }> = {
  "in-place": { tone: "good", label: "In place" },
  temporary: { tone: "neutral", label: "Changed for now" },
  owed: { tone: "neutral", label: "Being applied" },
  drifted: { tone: "warn", label: "Drifted" },
  "held-back": { tone: "warn", label: "Held back" },
  refused: { tone: "bad", label: "Refused" },
  waiting: { tone: "neutral", label: "Not known" },
  absent: { tone: "neutral", label: "Absent" },
};

export function DesiredSettings(): ReactNode {
  const app = useSegment("app");
  return (
    <Page
      title="Desired settings"
      description="Changes to caches and pools that a node is given when it restarts or joins."
    >
      <TimedReverts app={app} />
      <Loaded query={useApi("GET /apps/{app}/settings", { app })}>
        {({ items, policy, persistenceXml }) => (
          <>
            <Panel>
              {items.length === 0 && (
                <EmptyState title="Nothing is kept yet">
                  Configure a cache or resize a pool on all nodes, and it is listed here.
                </EmptyState>
              )}
              <ul aria-label="Desired settings" className="divide-y">
                {items.map((setting) => (
                  <Row key={setting.id} app={app} setting={setting} />
                ))}
              </ul>
            </Panel>
            <PolicyPanel app={app} policy={policy} />
            {items.length > 0 && (
              <Panel title="As persistence.xml">
                <div className="flex flex-col gap-2 p-4">
                  <p className="text-muted">
                    Once the application starts with these properties, you can forget the settings that they replace.
                    Keep those that only have a comment here.
                  </p>
                  <Snippet label="persistence.xml">{persistenceXml}</Snippet>
                </div>
              </Panel>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Row({ app, setting }: { app: string; setting: SettingView }): ReactNode {
  const { id, name, subject, values, defaults, by, at, nodes } = setting;
  return (
    <li className="grid gap-x-6 gap-y-2 px-4 py-3 md:grid-cols-[1fr_1fr_auto]">
      <div className="wrap-anywhere min-w-0">
        <p>
          <Link href={subjectHref(app, subject)} className="font-medium hover:underline">
            {capitalized(name)}
          </Link>
          : {formatValues(values)}
        </p>
        <p className="text-muted text-xs">
          {Object.keys(defaults).length > 0 && `The application starts with ${formatValues(defaults)}. `}
          Set by {by}, {formatMoment(at)}.
        </p>
      </div>
      <div className="wrap-anywhere min-w-0">
        {groupBy(nodes, (node) => JSON.stringify([node.state, node.values])).map((alike) => {
          const [{ node, state, values: has }] = alike;
          const { tone, label } = STATES[state];
          return (
            <p key={node}>
              <Status tone={tone}>{label}</Status>{" "}
              <span className="text-muted">
                on {listed(alike.map((each) => each.node))}
                {has && state !== "in-place" && `: ${formatValues(has)}`}
              </span>{" "}
              {(tone === "warn" || tone === "bad") && (
                <Link href={appHref(app, "findings")} className="text-accent underline">
                  Fix
                </Link>
              )}
            </p>
          );
        })}
      </div>
      <div>
        <GuardedButton
          needs="operator"
          app={app}
          small
          aria-label={`Forget ${name}`}
          opens={
            <WriteDialog
              route="DELETE /apps/{app}/settings/{id}"
              title={`Forget the desired setting of ${name}`}
              description="The nodes keep their values until they restart."
              submit="Forget"
              request={(form) => ({ app, id, body: { reason: form.optional("reason") } })}
            >
              <ReasonField autoFocus />
            </WriteDialog>
          }
        >
          Forget
        </GuardedButton>
      </div>
    </li>
  );
}
