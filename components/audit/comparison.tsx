import { clsx } from "clsx";
import type { ReactNode } from "react";
import { overallOutcome } from "@/components/actions/node-results";
import { formatMoment } from "@/components/ui/format";
import { Dash } from "@/components/ui/reading";
import { Badge } from "@/components/ui/status";
import { groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { listed } from "@/lib/base/values/words";
import type { AuditEntry } from "@/lib/engine/audit/read";
import type { Values } from "@/lib/engine/contracts/action";
import { formatValue } from "@/lib/engine/contracts/values";

type Result = AuditEntry["results"][number];

const CELL = "wrap-anywhere px-3 py-1 text-left align-top";

/** Old and new side by side. Nodes on which the same happened share their rows, so the odd one stands out. */
export function Comparison({ results }: Pick<AuditEntry, "results">): ReactNode {
  const alike = groupBy(results, ({ outcome, reason, before, after, settledAt }) =>
    JSON.stringify([outcome, reason, before, after, settledAt]),
  );
  return (
    <div className="max-w-4xl overflow-hidden rounded-md border text-ink">
      <table aria-label="Old and new values" className="w-full table-fixed tabular-nums">
        <thead className={clsx("text-muted text-xs", !results.some(hasValues) && "sr-only")}>
          <tr className="border-b">
            {["Value", "Old", "New"].map((header) => (
              <th key={header} scope="col" className={clsx(CELL, "font-medium")}>
                {header}
              </th>
            ))}
          </tr>
        </thead>
        {alike.map((group) => (
          <Nodes key={group[0].node} group={group} />
        ))}
      </table>
    </div>
  );
}

function hasValues({ before, after }: Result): boolean {
  return Object.keys({ ...before, ...after }).length > 0;
}

function Nodes({ group }: { group: NonEmpty<Result> }): ReactNode {
  const [{ outcome, reason, before, after, settledAt }] = group;
  const nodes = group.map(({ node }) => node);
  return (
    <tbody className="not-last:border-b">
      <tr className="bg-raised/50">
        <th scope="rowgroup" colSpan={3} className={clsx(CELL, "py-1.5 font-normal")}>
          <span className="flex flex-wrap items-center gap-x-2">
            <span className="font-medium">{listed(nodes, nodes.length)}</span>
            <Badge tone={overallOutcome(group).tone}>{outcome}</Badge>
            {reason && <span className="text-muted">{reason}</span>}
            {settledAt && <span className="text-muted">Settled at {formatMoment(settledAt)}.</span>}
          </span>
        </th>
      </tr>
      {Object.keys({ ...after, ...before }).map((name) => {
        const changed = outcome === "applied" && before && after && before[name] !== after[name];
        return (
          <tr key={name}>
            <th scope="row" className={clsx(CELL, "font-normal text-muted")}>
              {name}
            </th>
            <td className={clsx(CELL, changed && "bg-bad/10")}>{shown(before, name)}</td>
            <td className={clsx(CELL, changed && "bg-good/10 font-medium")}>{shown(after, name)}</td>
          </tr>
        );
      })}
    </tbody>
  );
}

function shown(values: Values | undefined, name: string): ReactNode {
  const value = values?.[name];
  return value === undefined ? <Dash /> : formatValue(value);
}
