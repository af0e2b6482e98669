import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { Services } from "@/lib/engine/contracts/services";
import { regularProbes } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { ListedFinding } from "./finding";
import { statusesOf } from "./findings";

// The console that evaluates an app's alerts leaves a summary, so that no overview has to read the whole fleet.

/** A large app can have one for each of its entities, and every page reads this list at every poll. */
const MAX_FINDINGS = 10;

/** A console that is behind with its evaluations would only fall further behind if the overview repeated them. */
const MAX_AGE_POLLS = 4;

export const AppSummary = z.object({
  subjects: z.array(z.string()).describe("What any of its nodes reports, such as caches or tokens"),
  findings: z.array(ListedFinding).describe(`The worst ${MAX_FINDINGS}`),
  findingCounts: z.object({ critical: z.number(), warning: z.number(), advice: z.number() }),
});
export type AppSummary = z.infer<typeof AppSummary>;

const Stored = AppSummary.extend({ asOf: z.number(), statuses: z.string() });

export function summarize({ probes }: Services, nodes: readonly WatchedNode[], findings: ListedFinding[]): AppSummary {
  const open = findings.filter(({ dismissed }) => !dismissed);
  const countOf = (severity: string): number => open.filter((finding) => finding.severity === severity).length;
  return {
    subjects: regularProbes(probes)
      .filter((probe) => nodes.some((node) => "value" in node.read(probe)))
      .map(({ name }) => name),
    findings: open.slice(0, MAX_FINDINGS),
    findingCounts: { critical: countOf("critical"), warning: countOf("warning"), advice: countOf("advice") },
  };
}

interface Evaluated {
  app: string;
  nodes: readonly WatchedNode[];
  findings: ListedFinding[];
}

export async function storeSummaries(services: Services, tx: Transaction, apps: Evaluated[]): Promise<void> {
  if (apps.length === 0) return;
  const summaries = apps.map(({ nodes, findings }) =>
    JSON.stringify({
      ...summarize(services, nodes, findings),
      asOf: nodes[0]?.loadedAt ?? 0,
      statuses: statusesOf(nodes),
    }),
  );
  await tx.$executeRaw`
    UPDATE "AlertRound" SET summary = given.summary
    FROM unnest(${apps.map(({ app }) => app)}::text[], ${summaries}::text[]) given(app, summary) WHERE "AlertRound".app = given.app`;
}

/**
 * Gives an app's summary, which is normally up to one poll old. There is none if it is older than a change that somebody made, or
 * than a node's change of status.
 */
export async function loadSummaries({
  db,
  changes,
  settings,
}: Services): Promise<(nodes: readonly WatchedNode[]) => AppSummary | undefined> {
  const rows = await db.direct<{
    app: string;
    summary: string;
  }>`SELECT app, summary FROM "AlertRound" WHERE summary IS NOT NULL`;
  const byApp = new Map(rows.map(({ app, summary }) => [app, summary]));
  return (nodes) => {
    const { app = "", loadedAt = 0 } = nodes[0] ?? {};
    const stored = Stored.safeParse(JSON.parse(byApp.get(app) ?? "null")).data;
    const notBefore = Math.max(changes.editedAt(app), loadedAt - MAX_AGE_POLLS * settings.pollMs);
    return stored && stored.asOf > notBefore && stored.statuses === statusesOf(nodes) ? stored : undefined;
  };
}
