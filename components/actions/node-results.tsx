import { clsx } from "clsx";
import type { ReactNode } from "react";
import { Badge, Notice, type Tone } from "@/components/ui/status";
import { distinct } from "@/lib/base/values/collections";
import { counted } from "@/lib/base/values/words";
import type { Values } from "@/lib/engine/contracts/action";
import type { NodeResult } from "@/lib/engine/contracts/action-result";
import { formatValue } from "@/lib/engine/contracts/values";

const OUTCOME_TONES: Record<NodeResult["outcome"], Tone> = {
  applied: "good",
  refused: "bad",
  unknown: "warn",
  ready: "neutral",
};

interface NodeChoice {
  leftOut: string[];
  setLeftOut(nodes: string[]): void;
}

interface NodeResultsProps {
  results: NodeResult[];
  choice?: NodeChoice | undefined;
  detail?: ((result: NodeResult) => ReactNode) | undefined;
}

export function NodeResults({ results, choice, detail }: NodeResultsProps): ReactNode {
  return (
    <ul aria-label="Nodes" className="divide-y rounded-md border">
      {results.map(({ node, outcome, reason, before, after, ...report }) => (
        <li key={node} className="flex flex-wrap items-start gap-x-3 gap-y-1 px-3 py-2">
          <span className="wrap-anywhere w-28 shrink-0 font-medium">
            {choice ? (
              <label className="flex cursor-pointer items-center gap-2">
                <input
                  type="checkbox"
                  checked={!choice.leftOut.includes(node)}
                  onChange={({ target }) =>
                    choice.setLeftOut(
                      target.checked ? choice.leftOut.filter((other) => other !== node) : [...choice.leftOut, node],
                    )
                  }
                />
                {node}
              </label>
            ) : (
              node
            )}
          </span>
          <div className="wrap-anywhere order-last min-w-0 basis-full sm:order-none sm:flex-1">
            {after || outcome === "applied" ? <Change before={before} after={after} /> : null}
            {reason && <p className={clsx("whitespace-pre-line", !report.incomplete && "text-muted")}>{reason}</p>}
          </div>
          <span className="ml-auto">
            <Badge tone={report.incomplete ? "warn" : OUTCOME_TONES[outcome]}>{outcome}</Badge>
          </span>
          {detail && (
            <div className="order-last min-w-0 basis-full empty:hidden">
              {detail({ node, outcome, reason, before, after, ...report })}
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}

/** Each value, with its old one struck out beside it where it changes. */
function Change({ before = {}, after }: { before: Values | undefined; after: Values | undefined }): ReactNode {
  return (
    <dl className="flex flex-wrap gap-x-4">
      {Object.keys(after ?? before).map((name) => (
        <div key={name} className="flex gap-1.5 tabular-nums">
          <dt className="shrink-0 text-muted">{name}</dt>
          <dd>
            {name in before && before[name] !== after?.[name] ? (
              <>
                <del className="text-muted">{formatValue(before[name])}</del>
                {after && <ins className="font-medium no-underline"> → {formatValue(after[name])}</ins>}
              </>
            ) : (
              formatValue(after?.[name])
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Consequences({ results }: { results: NodeResult[] }): ReactNode {
  const risks = distinct(results.flatMap(({ risks }) => risks ?? []));
  const effects = distinct(results.flatMap(({ effects }) => effects ?? []));
  return (
    <>
      {risks.length > 0 && (
        <Notice tone="warn">
          {risks.map((risk) => (
            <p key={risk} className="not-first:mt-1">
              {risk}
            </p>
          ))}
        </Notice>
      )}
      {effects.length > 0 && (
        <div className="space-y-1 text-muted">
          {effects.map((effect) => (
            <p key={effect}>{effect}</p>
          ))}
        </div>
      )}
    </>
  );
}

export function overallOutcome(results: NodeResult[]): { tone: Tone; label: string } {
  const applied = results.filter(({ outcome }) => outcome === "applied").length;
  if (applied === results.length)
    return results.some(({ incomplete }) => incomplete)
      ? { tone: "warn", label: "applied with a warning" }
      : { tone: "good", label: "applied" };
  if (applied > 0) return { tone: "warn", label: `applied on ${applied} of ${results.length}` };
  return results.some(({ outcome }) => outcome === "unknown")
    ? { tone: "warn", label: "unknown" }
    : { tone: "bad", label: "refused" };
}

export function OutcomeSummary({ results }: { results: NodeResult[] }): ReactNode {
  const applied = results.filter(({ outcome }) => outcome === "applied").length;
  const unknown = results.some(({ outcome }) => outcome === "unknown");
  const nodes = distinct(results.map(({ node }) => node)).length;
  const whole =
    nodes === results.length
      ? `on ${applied} of ${counted(nodes, "node")}`
      : `in ${applied} of ${results.length} cases`;
  return (
    <Notice tone={overallOutcome(results).tone}>
      Applied and read back {whole}.
      {results.some(({ incomplete }) => incomplete) && " A part of it failed, as described below."}
      {unknown && " The console keeps checking the nodes that did not answer, and records the result in the audit log."}
    </Notice>
  );
}
