"use client";

import { type ReactNode, useSyncExternalStore } from "react";
import { formatRoughDuration, formatTimeLeft } from "@/lib/base/values/duration";
import { formatCount } from "@/lib/base/values/words";
import type { Freshness, Source } from "@/lib/engine/fleet/combine";
import { Badge, Notice, type Tone } from "./status";

/** A number, or a dash where there is none. Never a zero in its place. */
export function Figure({
  value,
  format = formatCount,
}: {
  value: number | null | undefined;
  format?: (value: number) => string;
}): ReactNode {
  return value === null || value === undefined ? <Dash /> : format(value);
}

export function Dash(): ReactNode {
  return <span className="text-muted">–</span>;
}

function everySecond(tick: () => void): () => void {
  const timer = setInterval(tick, 1_000);
  return () => clearInterval(timer);
}

function currentSecond(): number {
  return Math.floor(Date.now() / 1_000) * 1_000;
}

/** "12s ago" or "in 5m", kept current, with the exact time on hover. */
export function Age({ at }: { at: string | null | undefined }): ReactNode {
  const now = useSyncExternalStore(everySecond, currentSecond, currentSecond);
  if (!at) return <Dash />;
  const elapsed = now - Date.parse(at);
  const span = elapsed > 0 ? formatRoughDuration(elapsed) : formatTimeLeft(-elapsed);
  return (
    <time dateTime={at} title={new Date(at).toLocaleString()} className="whitespace-nowrap tabular-nums">
      {Math.abs(elapsed) < 1_000 ? "just now" : elapsed > 0 ? `${span} ago` : `in ${span}`}
    </time>
  );
}

export function StaleBadge({ reading, readAt }: Freshness): ReactNode {
  return reading === "stale" ? (
    <Badge tone="warn">
      read <Age at={readAt} />
    </Badge>
  ) : null;
}

const MAX_NOTICES = 3;

/** Says which nodes a page's figures leave out, and why. */
export function SourceNotices({
  sources,
  nodeCount = sources.length,
}: {
  sources: Source[] /** Needed if `sources` leaves out the fresh nodes. */;
  nodeCount?: number;
}): ReactNode {
  if (sources.filter(({ reading }) => reading === "unsupported").length === nodeCount) return null;
  const missing = sources.filter(({ reading }) => reading !== "fresh");
  if (missing.length <= MAX_NOTICES) {
    return missing.map((source) => (
      <Notice key={source.node} tone={toneOf([source])}>
        <WhyMissing {...source} />
      </Notice>
    ));
  }
  return (
    <Notice tone={toneOf(missing)}>
      <details>
        <summary className="list-none">
          <span className="font-medium">
            {formatCount(missing.length)} of {formatCount(nodeCount)} nodes are left out of these figures.
          </span>{" "}
          <span className="link">Which, and why</span>
        </summary>
        {missing.map((source) => (
          <p key={source.node} className="mt-1">
            <WhyMissing {...source} />
          </p>
        ))}
      </details>
    </Notice>
  );
}

function toneOf(missing: Source[]): Tone {
  return missing.every(({ reading }) => reading === "unsupported") ? "neutral" : "warn";
}

function WhyMissing({ node, reading, readAt, reason }: Source): ReactNode {
  return (
    <>
      <span className="font-medium">
        {node} {reading === "unsupported" ? "does not report this" : "is unreachable"}.
      </span>{" "}
      {readAt && (
        <>
          Its data was read <Age at={readAt} />.{" "}
        </>
      )}
      <span className="text-muted">{reason}</span>
    </>
  );
}
