import { createHash } from "node:crypto";
import type { Database } from "@/lib/base/db/client";
import type { Dismissal } from "@/lib/base/db/generated/client";
import type { NonEmpty } from "@/lib/base/values/collections";
import type { Services } from "@/lib/engine/contracts/services";
import { batchRowsByApp } from "@/lib/engine/fleet/rows-by-app";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { capacityFindings } from "./capacity";
import { type Finding, type ListedFinding, SEVERITIES, worstFirst } from "./finding";

/** Looks at the nodes of one app and returns what needs attention. */
export type Detector = (nodes: readonly WatchedNode[], services: Services) => Finding[] | Promise<Finding[]>;

interface Computed {
  statuses: string;
  asOf: number;
  findings: Promise<ListedFinding[]>;
}

const dismissalsOf = batchRowsByApp((db, apps) => db.dismissal.findMany({ where: { app: { in: apps } } }));

/** Runs the detectors on an app's nodes, and remembers the latest result for each app. */
export class Findings {
  readonly #services: Services;
  readonly #detectors: readonly Detector[];
  readonly #latest = new Map<string, Computed>();

  constructor(services: Services, detectors: readonly Detector[]) {
    this.#services = services;
    this.#detectors = detectors;
  }

  /** The findings of the app that these nodes belong to, worst first, including the dismissed ones. */
  all(nodes: readonly WatchedNode[]): Promise<ListedFinding[]> {
    const { app = "", loadedAt = 0 } = nodes[0] ?? {};
    const findings = this.#detect(nodes);
    this.#latest.set(app, { statuses: statusesOf(nodes), asOf: loadedAt, findings });
    findings.catch(() => this.#latest.delete(app));
    return findings;
  }

  /**
   * The same for the overview, which would otherwise check the whole fleet for each viewer at each poll of any node.
   * The result may be one poll old, but never older than a change that somebody made, or than a node's change of status.
   */
  recent(nodes: NonEmpty<WatchedNode>): Promise<ListedFinding[]> {
    const { changes, settings } = this.#services;
    const { app, loadedAt } = nodes[0];
    const latest = this.#latest.get(app);
    const notBefore = Math.max(changes.editedAt(app), loadedAt - 1.5 * settings.pollMs);
    return latest && latest.asOf > notBefore && latest.statuses === statusesOf(nodes)
      ? latest.findings
      : this.all(nodes);
  }

  async #detect(nodes: readonly WatchedNode[]): Promise<ListedFinding[]> {
    const [dismissals, ...detected] = await Promise.all([
      dismissalsOf(this.#services.db, nodes[0]?.app ?? ""),
      ...this.#detectors.map((detect) => detect(nodes, this.#services)),
    ]);
    const byId = new Map(dismissals.map((dismissal) => [dismissal.findingId, dismissal]));
    return detected
      .flat()
      .sort(worstFirst)
      .map((finding) => {
        const id = idOf(finding);
        return { id, dismissed: stillDismissed(finding, byId.get(id)), ...finding };
      });
  }
}

export async function findingsWithoutNodes(db: Database, app: string, now: number): Promise<ListedFinding[]> {
  return (await capacityFindings(db, app, 0, now)).map((finding) => ({ id: findingId(finding), ...finding }));
}

export function statusesOf(nodes: readonly WatchedNode[]): string {
  return nodes.map(({ id, status }) => `${id} ${status}`).join();
}

const ids = new WeakMap<Finding, string>();

function idOf(finding: Finding): string {
  const known = ids.get(finding);
  if (known) return known;
  const id = findingId(finding);
  ids.set(finding, id);
  return id;
}

export function findingId({ kind, subject }: Pick<Finding, "kind" | "subject">): string {
  const identity = JSON.stringify([kind, Object.entries(subject).sort()]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 16);
}

/** A finding that has grown worse is not the one that was dismissed. */
function stillDismissed({ severity }: Finding, dismissal: Dismissal | undefined): ListedFinding["dismissed"] {
  if (!dismissal || SEVERITIES.indexOf(severity) < SEVERITIES.indexOf(dismissal.severity)) return undefined;
  return { by: dismissal.by, at: dismissal.at.toISOString(), reason: dismissal.reason };
}
