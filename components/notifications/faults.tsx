import type { ReactNode } from "react";
import { Notice } from "@/components/ui/status";
import { distinct, groupBy } from "@/lib/core/values/collections";
import { listed } from "@/lib/core/values/words";
import { HEALTHS } from "@/lib/features/notifications/health";
import type { TableView } from "@/lib/features/notifications/view";
import { HEALTH_TONES } from "./health";

/** Each cause once, however many tables and nodes it touches. */
export function Faults({ tables }: { tables: TableView[] }): ReactNode {
  const troubled = tables
    .flatMap(({ table, nodes }) => nodes.map((onNode) => ({ ...onNode, table })))
    .filter(({ reading, health }) => reading === "fresh" && health !== "healthy")
    .sort((one, other) => HEALTHS.indexOf(one.health) - HEALTHS.indexOf(other.health));
  if (troubled.length === 0) return null;
  return (
    <section aria-label="Faults" className="flex flex-col gap-2">
      {groupBy(troubled, ({ health, cause }) => `${health} ${cause}`).map((rows) => {
        const [{ health, cause, fix }] = rows;
        const names = distinct(rows.map(({ table }) => table));
        const all = names.length > 1 && names.length === tables.length;
        return (
          <Notice key={`${health} ${cause}`} tone={HEALTH_TONES[health]}>
            <p className="font-medium">
              {all ? "Every table" : listed(names, 4)} {all || names.length === 1 ? "is" : "are"} {health} on{" "}
              {listed(distinct(rows.map(({ node }) => node)))}
            </p>
            <p>{cause}</p>
            {fix && <p className="text-muted">{fix}</p>}
          </Notice>
        );
      })}
    </section>
  );
}
