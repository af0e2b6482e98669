import { ATTACH_THE_AGENT, type Inventory, type LibraryStatus } from "../../lib/features/inventory/judge";

const MARKS: Record<LibraryStatus["status"], string> = { managed: "✓", "read-only": "!", unsupported: "-" };

/** An inventory for a terminal, with one line for each library. */
export function inventoryLines({ complete, libraries }: Inventory): string[] {
  const titleOf = ({ library, version }: LibraryStatus): string => `${library} ${version ?? ""}`;
  const width = Math.max(...libraries.map((each) => titleOf(each).length));
  const lines = libraries.map((each) =>
    `  ${MARKS[each.status]} ${titleOf(each).padEnd(width)}  ${each.status.padEnd(11)}  ${each.reason ?? ""}`.trimEnd(),
  );
  if (!complete) return [...lines, `  Only libraries that have MBeans can be seen here. ${ATTACH_THE_AGENT}`];
  return lines.length > 0 ? lines : ["  No persistence provider, cache or pool that Beandeck knows is in use."];
}
