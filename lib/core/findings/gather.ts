import { createHash } from "node:crypto";
import type { Dismissal } from "../db/generated/client";
import { settingFindings } from "../desired/findings";
import { surveySettings } from "../desired/survey";
import type { WatchedNode } from "../fleet/watched-node";
import type { Services } from "../services";
import type { NonEmpty } from "../values/collections";
import { type Finding, type ListedFinding, SEVERITIES, worstFirst } from "./finding";
import { nodeFindings } from "./nodes";

interface Gathered {
  nodes: string;
  asOf: number;
  findings: Promise<ListedFinding[]>;
}

const latest = new WeakMap<Services, Map<string, Gathered>>();

/** What needs attention in the app that these are the nodes of, worst first, with what has been dismissed. */
export function allFindings(services: Services, nodes: readonly WatchedNode[]): Promise<ListedFinding[]> {
  const { app = "", loadedAt = 0 } = nodes[0] ?? {};
  const byApp = latest.get(services) ?? new Map<string, Gathered>();
  const findings = gather(services, nodes);
  latest.set(services, byApp.set(app, { nodes: standingOf(nodes), asOf: loadedAt, findings }));
  findings.catch(() => byApp.delete(app));
  return findings;
}

/**
 * The same, for the overview, which would otherwise judge the whole fleet anew for each viewer at each poll of any node.
 * They may be a poll old, but never older than a change that somebody made, or than a node's coming or going.
 */
export function recentFindings(services: Services, nodes: NonEmpty<WatchedNode>): Promise<ListedFinding[]> {
  const { app, loadedAt } = nodes[0];
  const kept = latest.get(services)?.get(app);
  const notBefore = Math.max(services.changes.editedAt(app), loadedAt - 1.5 * services.settings.pollMs);
  return kept && kept.asOf > notBefore && kept.nodes === standingOf(nodes)
    ? kept.findings
    : allFindings(services, nodes);
}

function standingOf(nodes: readonly WatchedNode[]): string {
  return nodes.map(({ id, status }) => `${id} ${status}`).join();
}

async function gather(services: Services, nodes: readonly WatchedNode[]): Promise<ListedFinding[]> {
  const { db, features } = services;
  const [dismissals, ...ofFeatures] = await Promise.all([
    db.dismissal.findMany({ where: { app: nodes[0]?.app } }),
    surveySettings(services, nodes).then(settingFindings),
    ...features.map((feature) => feature.findings?.(nodes, services) ?? []),
  ]);
  const byId = new Map(dismissals.map((dismissal) => [dismissal.findingId, dismissal]));
  return [...nodes.flatMap((node) => nodeFindings(features, node)), ...ofFeatures.flat()]
    .sort(worstFirst)
    .map((finding) => {
      const id = idOf(finding);
      return { id, dismissed: stillDismissed(finding, byId.get(id)), ...finding };
    });
}

const ids = new WeakMap<Finding, string>();

function idOf(finding: Finding): string {
  const known = ids.get(finding);
  if (known) return known;
  const identity = JSON.stringify([finding.kind, Object.entries(finding.subject).sort()]);
  const id = createHash("sha256").update(identity).digest("hex").slice(0, 16);
  ids.set(finding, id);
  return id;
}

/** A finding that has grown worse is not the one that was dismissed. */
function stillDismissed({ severity }: Finding, dismissal: Dismissal | undefined): ListedFinding["dismissed"] {
  if (!dismissal || SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(dismissal.severity)) return undefined;
  return { by: dismissal.by, at: dismissal.at.toISOString(), reason: dismissal.reason };
}
