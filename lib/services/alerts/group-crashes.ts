import type { Database } from "@/lib/base/db/client";
import type { AlertRule, Silence } from "@/lib/base/db/generated/client";
import { formatCount, listed } from "@/lib/base/values/words";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { labelsOf } from "./labels";
import type { Observation } from "./observe";
import { activeSilences, silenceOf } from "./silence";

export const UNREACHABLE = "node.unreachable";

/** The unreachable nodes of an app that came by themselves, and the silences that name a node. */
export interface Crashes {
  app: string;
  nodes: ReadonlySet<string>;
  silences: Silence[];
}

export async function findCrashes(
  db: Database,
  app: string,
  nodes: readonly WatchedNode[],
  now: number,
): Promise<Crashes> {
  const id = { in: nodes.filter(({ problem }) => problem).map((node) => node.id) };
  if (id.in.length === 0) return { app, nodes: new Set(), silences: [] };
  const rows = await db.node.findMany({
    where: { id, origin: { notIn: ["admin", "config"] } },
    select: { name: true },
  });
  const silences = (await activeSilences(db, now)).filter((silence) => "node" in labelsOf(silence));
  return { app, nodes: new Set(rows.map(({ name }) => name)), silences };
}

/** Pods fail together, so they share one alert. A node that the rule or a silence names keeps an alert of its own. */
export function groupCrashes(
  rule: AlertRule,
  observations: Observation[],
  { app, nodes, silences }: Crashes,
): Observation[] {
  if ("node" in labelsOf(rule)) return observations;
  const isGrouped = ({ source, seen, labels }: Observation): boolean =>
    source === UNREACHABLE &&
    seen === "breach" &&
    nodes.has(labels.node ?? "") &&
    !silenceOf({ rule: rule.name, app, labels }, silences);
  const crashed = observations.filter(isGrouped);
  const [first] = crashed;
  if (!first) return observations;
  const several = crashed.length > 1 && {
    title: `${formatCount(crashed.length)} nodes are unreachable`,
    detail: `${listed(crashed.map(({ labels }) => labels.node ?? ""))} do not answer, and have not signed off. ${first.labels.node}: ${first.detail}`,
  };
  return [...observations.filter((each) => !isGrouped(each)), { ...first, ...several, labels: {}, witnesses: {} }];
}
