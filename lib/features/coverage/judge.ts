import { z } from "zod";
import { distinct, groupBy, type NonEmpty } from "@/lib/base/values/collections";
import { formatDuration } from "@/lib/base/values/duration";
import { listed } from "@/lib/base/values/words";
import type { Evidence } from "./read";

const MEANS = ["notification", "coordination", "expiry"] as const;
type Means = (typeof MEANS)[number];

const Gap = z.object({
  kind: z.enum(["no-plan", "notification-down", "secondary-table", "collection", "outside-writes"]),
  severity: z.enum(["warning", "advice"]),
  text: z.string(),
});
type Gap = z.infer<typeof Gap>;

export const Coverage = z.object({
  unit: z.string(),
  entity: z.string(),
  keptFreshBy: z.array(z.enum(MEANS)).describe("What is known to be set up on every node"),
  expiry: z.string().nullable().describe('Such as "after 10m" or "daily at 03:00:00"'),
  expiryUnknown: z.boolean().describe("An expiry may keep it fresh, but the cache provider does not report it"),
  holes: z.array(Gap),
});
export type Coverage = z.infer<typeof Coverage>;

export type OnNode = Evidence & { node: string };

/** `nodeCount` is the app's, since an unreachable node still has a cache of its own. */
export function coverageOf(evidence: OnNode[], nodeCount: number): Coverage[] {
  return groupBy(evidence.filter(isCached), ({ unit, entity }) => JSON.stringify([unit, entity])).map((nodes) => {
    const [{ unit, entity, expiryMs, expiresAt }] = nodes;
    const keptFreshBy = MEANS.filter((means) => nodes.every((node) => has(node, means)));
    const expiry = expiresAt === null ? expiryMs && `after ${formatDuration(expiryMs)}` : `daily at ${expiresAt}`;
    // One node that is known to have no expiry settles the question, whatever the others have.
    const expiryUnknown =
      !keptFreshBy.includes("expiry") && nodes.every((node) => node.expiryUnknown || has(node, "expiry"));
    const planned = expiryUnknown
      ? []
      : configurationGaps(keptFreshBy, nodeCount).map((hole) => withIdleNote(hole, nodes));
    return {
      unit,
      entity,
      keptFreshBy,
      expiry: (keptFreshBy.includes("expiry") && expiry) || null,
      expiryUnknown,
      holes: [...planned, ...notificationGaps(nodes), ...unheardChanges(nodes), ...oracleGaps(nodes[0])],
    };
  });
}

export function isCached({ type, isolation }: Evidence): boolean {
  return type !== "NONE" && isolation !== "ISOLATED";
}

function has(node: Evidence, means: Means): boolean {
  if (means === "notification") return watchedTables(node).length > 0;
  if (means === "coordination") return node.coordination !== null && node.coordinationType !== "NONE";
  return node.expiryMs !== null || node.expiresAt !== null;
}

function watchedTables({ notifications, entity }: Evidence): NonNullable<Evidence["notifications"]>["tables"] {
  return notifications?.tables.filter(({ entities }) => entities.includes(entity)) ?? [];
}

function configurationGaps(keptFreshBy: Means[], nodeCount: number): Gap[] {
  if (keptFreshBy.includes("notification") || keptFreshBy.includes("expiry")) return [];
  if (keptFreshBy.length === 0 && nodeCount > 1) {
    const text = `Each of the ${nodeCount} nodes keeps its own copy, and learns of no other's writes. Add notification, coordination or an expiry, or stop caching it.`;
    return [{ kind: "no-plan", severity: "warning", text }];
  }
  return [
    { kind: "outside-writes", severity: "advice", text: "A change made outside the application goes unnoticed." },
  ];
}

function withIdleNote(hole: Gap, nodes: OnNode[]): Gap {
  return nodes.some(({ idleMs }) => idleMs)
    ? { ...hole, text: `${hole.text} Its time to idle never expires an entry that keeps being read.` }
    : hole;
}

function notificationGaps(nodes: NonEmpty<OnNode>): Gap[] {
  const down = nodes.flatMap((node) =>
    watchedTables(node)
      .filter(({ registered }) => !registered || node.notifications?.state !== "listening")
      .map(({ table }) => ({ table, node: node.node })),
  );
  if (down.length === 0) return [];
  const where = `${listed(distinct(down.map(({ table }) => table)))} are not reaching ${listed(distinct(down.map(({ node }) => node)))}`;
  return [
    {
      kind: "notification-down",
      severity: "warning",
      text: `Changes to ${where}. The Notifications page has the cause.`,
    },
  ];
}

function unheardChanges(nodes: OnNode[]): Gap[] {
  const stale = nodes.filter(({ notifications }) => notifications?.hasStale).map(({ node }) => node);
  if (stale.length === 0) return [];
  const text = `An entry on ${listed(stale)} is stale, and no change arrived for it. The Notifications page names it.`;
  return [{ kind: "notification-down", severity: "warning", text }];
}

/** Oracle announces only an entity's first table. A version makes the application's own writes touch that table too. */
function oracleGaps(node: Evidence): Gap[] {
  const { notifications, versioned, tables, collections } = node;
  if (notifications?.source !== "oracle" || watchedTables(node).length === 0) return [];
  const consequence = versioned
    ? "is announced only if its writer also raises the version"
    : "is never announced, as the entity has no @Version";
  const severity = versioned ? "advice" : "warning";
  return [
    ...tables
      .slice(1)
      .map(
        (name): Gap => ({ kind: "secondary-table", severity, text: `A change to the table ${name} ${consequence}.` }),
      ),
    ...collections.map(
      (name): Gap => ({ kind: "collection", severity, text: `A change to the collection ${name} ${consequence}.` }),
    ),
  ];
}
