import { clsx } from "clsx";
import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { appHref, findingHref } from "@/components/shell/links";
import { useFirstFew } from "@/components/ui/first-few";
import { Panel } from "@/components/ui/layout";
import { Link } from "@/components/ui/link";
import { Age } from "@/components/ui/reading";
import { Badge, ToneIcon } from "@/components/ui/status";
import { counted } from "@/lib/base/values/words";
import type { App } from "@/lib/services/nodes/app-endpoints";
import { allClear } from "./all-clear";
import { isLargeFleet, SEVERITY_TONES } from "./health";

const FIRST_FINDINGS = 6;

export function Attention({ apps }: { apps: App[] }): ReactNode {
  const findings = apps
    .flatMap(({ name, findings }) => findings.map((finding) => ({ ...finding, app: name })))
    .filter(({ severity }) => severity !== "advice")
    .sort(
      (one, other) =>
        Number(other.severity === "critical") - Number(one.severity === "critical") ||
        (other.weight ?? 0) - (one.weight ?? 0),
    );
  const { shown, more } = useFirstFew(findings, FIRST_FINDINGS);
  const advised = apps.filter(({ findingCounts }) => findingCounts.advice > 0);
  const { tone, text } = allClear(apps);
  return (
    <Panel
      title="Needs attention"
      controls={
        !isLargeFleet(apps) &&
        advised.slice(0, 3).map(({ name, findingCounts }) => (
          <Link key={name} href={appHref(name, "findings")} className="text-accent text-xs hover:underline">
            {counted(findingCounts.advice, "suggestion")}
            {apps.length > 1 && ` for ${name}`}
          </Link>
        ))
      }
    >
      {findings.length === 0 && (
        <p className="flex gap-3 px-4 py-3">
          <ToneIcon tone={tone} />
          {text}
          {tone === "good" && advised.length > 0 && " There are only suggestions."}
        </p>
      )}
      <ul className="divide-y">
        {shown.map((finding) => (
          <li key={JSON.stringify([finding.app, finding.id, finding.title])}>
            <Link
              href={findingHref(finding.app, finding)}
              className="-outline-offset-2! flex gap-3 px-4 py-3 hover:bg-raised/50"
            >
              <ToneIcon tone={SEVERITY_TONES[finding.severity]} />
              <span className="wrap-anywhere min-w-0 flex-1">
                <span
                  className={clsx(
                    "flex flex-wrap items-center gap-x-2 font-medium",
                    finding.severity === "critical" && "text-bad",
                  )}
                >
                  <span className="sr-only">{finding.severity}: </span>
                  {finding.title} {apps.length > 1 && <Badge>{finding.app}</Badge>}
                </span>
                <span className="line-clamp-2 text-muted">
                  {/* Lost capacity dates from the first node that left, and others have answered since. */}
                  {finding.since && finding.kind !== "node.capacity-lost" && (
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
      {more}
    </Panel>
  );
}
