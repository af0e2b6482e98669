import { createHash } from "node:crypto";
import type { Dismissal } from "../db/generated/client";
import { settingFindings } from "../desired/findings";
import { surveySettings } from "../desired/survey";
import type { WatchedNode } from "../fleet/watched-node";
import type { Services } from "../services";
import { type Finding, type ListedFinding, SEVERITIES, worstFirst } from "./finding";
import { nodeFindings } from "./nodes";

/** What needs attention in the app that these are the nodes of, worst first. */
export async function openFindings(services: Services, nodes: readonly WatchedNode[]): Promise<ListedFinding[]> {
  return (await allFindings(services, nodes)).filter(({ dismissed }) => !dismissed);
}

/** The same, with those that have been dismissed. */
export async function allFindings(services: Services, nodes: readonly WatchedNode[]): Promise<ListedFinding[]> {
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
      return { ...finding, id, dismissed: stillDismissed(finding, byId.get(id)) };
    });
}

function idOf({ kind, subject }: Finding): string {
  const identity = JSON.stringify([kind, Object.entries(subject).sort()]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 16);
}

/** A finding that has grown worse is not the one that was dismissed. */
function stillDismissed({ severity }: Finding, dismissal: Dismissal | undefined): ListedFinding["dismissed"] {
  if (!dismissal || SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(dismissal.severity)) return undefined;
  return { by: dismissal.by, at: dismissal.at.toISOString(), reason: dismissal.reason };
}
