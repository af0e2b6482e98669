import { ChevronRight } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { findingHref } from "@/components/shell/links";
import { Panel } from "@/components/ui/layout";
import { Age } from "@/components/ui/reading";
import { Badge, ToneIcon } from "@/components/ui/status";
import { SEVERITIES } from "@/lib/core/findings/finding";
import type { App } from "@/lib/core/fleet/app-endpoints";
import { SEVERITY_TONES } from "./health";

export function Attention({ apps }: { apps: App[] }): ReactNode {
  const findings = apps
    .flatMap(({ name, findings }) => findings.map((finding) => ({ ...finding, app: name })))
    .sort((one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity));
  const waiting = apps.some(({ nodes }) => nodes.some(({ status }) => status === "pending"));
  return (
    <Panel title="Needs attention">
      {findings.length === 0 && (
        <p className="flex gap-3 px-4 py-3">
          <ToneIcon tone={waiting ? "neutral" : "good"} />
          {waiting
            ? "Nothing so far. Some nodes have yet to be polled."
            : "Nothing. Every node answers, and no check finds fault."}
        </p>
      )}
      <ul className="divide-y">
        {findings.map((finding) => (
          <li key={JSON.stringify([finding.app, finding.kind, finding.subject])}>
            <Link
              href={findingHref(finding.app, finding)}
              className="-outline-offset-2! flex gap-3 px-4 py-3 hover:bg-raised/50"
            >
              <ToneIcon tone={SEVERITY_TONES[finding.severity]} />
              <span className="wrap-anywhere min-w-0 flex-1">
                <span className="flex flex-wrap items-center gap-x-2 font-medium">
                  <span className="sr-only">{finding.severity}: </span>
                  {finding.title} <Badge>{finding.app}</Badge>
                </span>
                <span className="block text-muted">
                  {finding.since && (
                    <>
                      Last answered <Age at={finding.since} />.{" "}
                    </>
                  )}
                  {finding.evidence}
                </span>
              </span>
              <ChevronRight aria-hidden className="size-4 shrink-0 self-center text-muted" />
            </Link>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
