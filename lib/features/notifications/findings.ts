import { distinct, groupBy } from "@/lib/base/values/collections";
import { counted, listed } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import type { TableView } from "./view";

defineFindingKinds("notification", ["broken", "degraded"]);

/** One finding for each cause, so that a lost connection does not raise one for every table. */
export function notificationFindings(tables: TableView[]): Finding[] {
  const troubled = tables.flatMap(({ table, unit, entities, nodes }) =>
    nodes
      .filter(
        ({ reading, health, fix }) => reading === "fresh" && health !== "healthy" && (fix || health !== "degraded"),
      )
      .map((onNode) => ({ ...onNode, table, unit, entities })),
  );
  return groupBy(troubled, ({ unit, health, cause }) => JSON.stringify([unit, health, cause])).map((rows) => {
    const [{ unit, table, health, cause, fix }] = rows;
    const names = distinct(rows.map((row) => row.table));
    const what = names.length <= 3 ? listed(names) : counted(names.length, "table");
    const nodes = listed(distinct(rows.map(({ node }) => node)));
    const advice = [cause, fix].filter(Boolean).join(" ");
    const subject = { unit, table };
    return health === "degraded"
      ? {
          kind: "notification.degraded",
          severity: "warning",
          title: `Change notification for ${what} is degraded on ${nodes}`,
          evidence: advice,
          subject,
        }
      : {
          kind: "notification.broken",
          severity: "critical",
          title: `Changes to ${what} do not reach ${nodes}`,
          evidence: `${listed(distinct(rows.flatMap(({ entities }) => entities)))} can go stale. ${advice}`,
          subject,
        };
  });
}
