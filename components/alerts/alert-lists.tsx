"use client";

import { BellOff } from "lucide-react";
import type { ReactNode } from "react";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { SEVERITY_TONES } from "@/components/overview/health";
import { findingHref } from "@/components/shell/links";
import { Footnote } from "@/components/ui/facts";
import { Pager, usePagedFilters } from "@/components/ui/filters";
import { EmptyState, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age } from "@/components/ui/reading";
import { Badge, Status, ToneIcon } from "@/components/ui/status";
import { groupBy } from "@/lib/base/values/collections";
import { formatRoughDuration } from "@/lib/base/values/duration";
import { counted } from "@/lib/base/values/words";
import type { AlertView } from "@/lib/services/alerts/endpoints";
import { SEVERITIES } from "@/lib/services/findings/finding";
import { SilenceDialog } from "./silences";

const MAX_OPEN = 500;

export function AlertLists(): ReactNode {
  const { values, pager } = usePagedFilters();
  const firing = useApi("GET /alerts", { query: { state: "firing", limit: MAX_OPEN } });
  const pending = useApi("GET /alerts", { query: { state: "pending", limit: MAX_OPEN } }).data;
  const resolved = useApi("GET /alerts", { query: { state: "resolved", limit: 20, cursor: values.cursor } }).data;
  return (
    <>
      <Panel title="Firing">
        <Loaded query={firing}>
          {(page) =>
            page.items.length === 0 ? (
              <EmptyState title="Nothing is firing">
                An alert fires once its condition has held for the time that its rule sets.
              </EmptyState>
            ) : (
              <OpenAlerts {...page} />
            )
          }
        </Loaded>
      </Panel>
      {pending && pending.items.length > 0 && (
        <Panel title="Pending">
          <OpenAlerts {...pending} />
        </Panel>
      )}
      {resolved && (resolved.items.length > 0 || values.cursor) && (
        <Panel title="Recent">
          <AlertList alerts={resolved.items} />
          <Pager {...pager} nextCursor={resolved.nextCursor} />
        </Panel>
      )}
    </>
  );
}

function OpenAlerts({ items, nextCursor }: { items: AlertView[]; nextCursor?: string | undefined }): ReactNode {
  const rank = ({ silencedUntil, severity }: AlertView): number =>
    (silencedUntil ? SEVERITIES.length : 0) + SEVERITIES.indexOf(severity);
  return (
    <>
      <AlertList alerts={items.toSorted((one, other) => rank(one) - rank(other))} />
      {nextCursor && <Footnote>These are the newest {MAX_OPEN}. The API lists the rest.</Footnote>}
    </>
  );
}

function AlertList({ alerts }: { alerts: AlertView[] }): ReactNode {
  return (
    <ul className="divide-y">
      {alerts.map((alert) => (
        <Alert key={alert.id} {...alert} />
      ))}
    </ul>
  );
}

function Alert(alert: AlertView): ReactNode {
  const { app, rule, source, labels, severity, title, detail, state, seen, ending, silencedUntil } = alert;
  const open = state !== "resolved";
  return (
    <li className="flex items-start gap-3 px-4 py-2.5">
      <ToneIcon tone={!open ? "good" : silencedUntil || state === "pending" ? "neutral" : SEVERITY_TONES[severity]} />
      <div className="wrap-anywhere min-w-0 flex-1">
        <p className="flex flex-wrap items-center gap-x-2">
          <Link href={findingHref(app, { kind: source, subject: labels })} className="font-medium hover:underline">
            {title}
          </Link>
          <Badge>{app}</Badge>
          {open && seen === "unknown" && <Badge tone="warn">no data</Badge>}
          {open && seen === "clear" && <Badge tone="good">recovering</Badge>}
          {silencedUntil && (
            <Badge>
              silence ends <Age at={silencedUntil} />
            </Badge>
          )}
        </p>
        <p className="text-muted">{ending ?? detail}</p>
        <p className="mt-0.5 text-muted text-xs">
          {rule} · {severity} · <Timing {...alert} />
        </p>
        <Deliveries deliveries={alert.deliveries} />
      </div>
      {open && !silencedUntil && (
        <GuardedButton
          needs="operator"
          app={app}
          small
          icon={BellOff}
          aria-label={`Silence ${title}`}
          opens={<SilenceDialog like={alert} />}
        >
          <span className="hidden sm:inline">Silence</span>
        </GuardedButton>
      )}
    </li>
  );
}

function Timing({ since, firedAt, resolvedAt }: AlertView): ReactNode {
  const [what, at] = resolvedAt ? ["resolved", resolvedAt] : firedAt ? ["fired", firedAt] : ["first seen", since];
  return (
    <>
      {what} <Age at={at} />
      {resolvedAt && `, after ${formatRoughDuration(Date.parse(resolvedAt) - Date.parse(since))}`}
    </>
  );
}

/** For each channel, the message that is stuck, or else the last. */
function Deliveries({ deliveries }: Pick<AlertView, "deliveries">): ReactNode {
  const telling = groupBy(deliveries, ({ channel }) => channel).map(
    (all) => all.find(({ state }) => state !== "sent") ?? all[0],
  );
  return (
    <div className="mt-0.5 flex flex-wrap gap-x-4 text-muted text-xs empty:hidden">
      {telling.map(({ channel, state, attempts, problem, nextAttemptAt }) =>
        problem ? (
          <p key={channel} className={state === "failed" ? "basis-full text-bad" : "basis-full text-warn"}>
            Not sent to {channel} in {counted(attempts, "attempt")}. {problem}{" "}
            {nextAttemptAt ? (
              <>
                Next try <Age at={nextAttemptAt} />.
              </>
            ) : (
              "Delivery was abandoned."
            )}
          </p>
        ) : (
          <Status key={channel} tone={state === "sent" ? "good" : "neutral"}>
            {state === "sent" ? "Sent" : "Sending"} to {channel}
          </Status>
        ),
      )}
    </div>
  );
}
