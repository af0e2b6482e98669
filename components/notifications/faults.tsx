import type { ReactNode } from "react";
import { Notice } from "@/components/ui/status";
import { distinct, groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { counted, listed } from "@/lib/base/values/words";
import { HEALTHS } from "@/lib/features/notifications/health";
import type { TableView } from "@/lib/features/notifications/view";
import { HEALTH_TONES } from "./health";

type FaultEntry = TableView["nodes"][number] & { table: string };

const SHOWN_AT_ONCE = 3;

function Fault({ rows, tableCount }: { rows: NonEmpty<FaultEntry>; tableCount: number }): ReactNode {
  const [{ health, cause, fix }] = rows;
  const names = distinct(rows.map(({ table }) => table));
  const all = names.length > 1 && names.length === tableCount;
  const subject = all ? "every table" : `${names.length === 1 ? "the table" : "the tables"} ${listed(names, 4)}`;
  return (
    <Notice tone={HEALTH_TONES[health]}>
      <p className="font-medium">
        Notification for {subject} is {health} on {listed(distinct(rows.map(({ node }) => node)))}
      </p>
      <p>{cause}</p>
      {fix && (
        <p>
          <span className="font-medium">Fix:</span> {fix}
        </p>
      )}
    </Notice>
  );
}

/** Each cause once, however many tables and nodes it touches. */
export function Faults({ tables }: { tables: TableView[] }): ReactNode {
  const troubled = tables
    .flatMap(({ table, nodes }) => nodes.map((onNode) => ({ ...onNode, table })))
    .filter(({ reading, health }) => reading === "fresh" && health !== "healthy")
    .sort((one, other) => HEALTHS.indexOf(one.health) - HEALTHS.indexOf(other.health));
  if (troubled.length === 0) return null;
  const faults = groupBy(troubled, ({ health, cause }) => `${health} ${cause}`).map((rows) => (
    <Fault key={`${rows[0].health} ${rows[0].cause}`} rows={rows} tableCount={tables.length} />
  ));
  return (
    <section aria-label="Faults" className="flex flex-col gap-2">
      {faults.slice(0, SHOWN_AT_ONCE)}
      {faults.length > SHOWN_AT_ONCE && (
        <details>
          <summary className="cursor-pointer text-muted">
            {counted(faults.length - SHOWN_AT_ONCE, "more fault")}
          </summary>
          <div className="mt-2 flex flex-col gap-2">{faults.slice(SHOWN_AT_ONCE)}</div>
        </details>
      )}
    </section>
  );
}
