"use client";

import type { ReactNode } from "react";
import { WriteDialog } from "@/components/actions/write-dialog";
import { Loaded } from "@/components/api/loaded";
import { GuardedButton } from "@/components/api/permission";
import { useApi } from "@/components/api/queries";
import { allClear } from "@/components/overview/all-clear";
import { SEVERITY_TONES } from "@/components/overview/health";
import { findingHref, TABS } from "@/components/shell/links";
import { useSegment } from "@/components/shell/route-params";
import { ReasonField, TextField } from "@/components/ui/fields";
import { useFirstFew } from "@/components/ui/first-few";
import { formatMoment } from "@/components/ui/format";
import { EmptyState, Page, Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Snippet } from "@/components/ui/snippet";
import { ToneIcon } from "@/components/ui/status";
import { Tabs } from "@/components/ui/tabs";
import { counted } from "@/lib/base/values/words";
import type { ListedFinding } from "@/lib/services/findings/finding";
import { FixButton } from "./fix-button";

export function FindingList(): ReactNode {
  const app = useSegment("app");
  return (
    <Page title="Findings" description="What is wrong or could be better, worst first, and how to fix it.">
      <Tabs
        label="Findings"
        tabs={[
          { id: "open", label: "Open", content: <Findings key="open" app={app} dismissed={false} /> },
          {
            id: "dismissed",
            label: TABS.findings.dismissed,
            content: <Findings key="dismissed" app={app} dismissed />,
          },
        ]}
      />
    </Page>
  );
}

function Findings({ app, dismissed }: { app: string; dismissed: boolean }): ReactNode {
  const findings = useApi("GET /apps/{app}/findings", { app, query: { dismissed: String(dismissed) } });
  return (
    <Panel>
      <Loaded query={findings}>
        {({ items }) =>
          items.length > 0 ? (
            <FindingRows app={app} findings={items} />
          ) : dismissed ? (
            <EmptyState title="Nothing is dismissed">Findings that you dismiss are listed here.</EmptyState>
          ) : (
            <NoOpenFindings app={app} />
          )
        }
      </Loaded>
    </Panel>
  );
}

function NoOpenFindings({ app }: { app: string }): ReactNode {
  const apps = useApi("GET /apps", {}).data?.items.filter(({ name }) => name === app);
  const dismissed = useApi("GET /apps/{app}/findings", { app, query: { dismissed: "true" } }).data?.items.length;
  if (!apps || dismissed === undefined) return <EmptyState title="No open findings" />;
  const { tone, text } = allClear(apps);
  return (
    <EmptyState title="No open findings">
      {tone === "good" && dismissed > 0 ? `${counted(dismissed, "finding is", "findings are")} dismissed.` : text}
    </EmptyState>
  );
}

const FIRST_FINDINGS = 50;

export function FindingRows({ app, findings }: { app: string; findings: ListedFinding[] }): ReactNode {
  const { shown, more } = useFirstFew(findings, FIRST_FINDINGS);
  return (
    <>
      <ul aria-label="Findings" className="divide-y">
        {shown.map((finding) => (
          <Row key={finding.id + finding.title} app={app} finding={finding} />
        ))}
      </ul>
      {more}
    </>
  );
}

interface FindingProps {
  app: string;
  finding: ListedFinding;
}

function Row({ app, finding }: FindingProps): ReactNode {
  const { severity, title, evidence, snippet, dismissed } = finding;
  return (
    <li className="flex gap-3 px-4 py-3">
      <ToneIcon tone={SEVERITY_TONES[severity]} />
      <div className="flex min-w-0 flex-1 flex-col gap-x-6 gap-y-2 md:flex-row md:items-start">
        <div className="wrap-anywhere min-w-0 flex-1">
          <Link href={findingHref(app, finding)} className="font-medium hover:underline">
            <span className="sr-only">{severity}: </span>
            {title}
          </Link>
          <p className="text-muted">{evidence}</p>
          {snippet && !dismissed && (
            <div className="mt-2 max-w-2xl">
              <p className="mb-1 text-muted text-xs">{snippet.label}</p>
              <Snippet label={snippet.label}>{snippet.text}</Snippet>
            </div>
          )}
          {dismissed && (
            <p className="mt-1">
              <q>{dismissed.reason}</q>{" "}
              <span className="text-muted">
                {dismissed.by}, {formatMoment(dismissed.at)}
              </span>
            </p>
          )}
        </div>
        <div className="flex shrink-0 gap-2">
          {dismissed ? <BringBack app={app} finding={finding} /> : <Fixes app={app} finding={finding} />}
        </div>
      </div>
    </li>
  );
}

function Fixes({ app, finding: { id, title, severity, action } }: FindingProps): ReactNode {
  const guard = { needs: "operator", app, small: true } as const;
  return (
    <>
      {action && <FixButton app={app} action={action} />}
      <GuardedButton
        {...guard}
        look="quiet"
        opens={
          <WriteDialog
            route="POST /apps/{app}/findings/{id}/dismissal"
            title={`Dismiss: ${title}`}
            description={`It raises no alert, and comes back only if it ${severity === "critical" ? "ends and then recurs" : "grows more severe"}.`}
            submit="Dismiss"
            request={(form) => ({ app, id, body: { reason: form.text("reason") } })}
          >
            <TextField name="reason" label="Reason" hint="It is shown with the dismissed finding." autoFocus />
          </WriteDialog>
        }
      >
        Dismiss
      </GuardedButton>
    </>
  );
}

function BringBack({ app, finding: { id, title } }: FindingProps): ReactNode {
  return (
    <GuardedButton
      needs="operator"
      app={app}
      small
      opens={
        <WriteDialog
          route="DELETE /apps/{app}/findings/{id}/dismissal"
          title={`Bring back: ${title}`}
          submit="Bring back"
          request={(form) => ({ app, id, body: { reason: form.optional("reason") } })}
        >
          <ReasonField autoFocus />
        </WriteDialog>
      }
    >
      Bring back
    </GuardedButton>
  );
}
