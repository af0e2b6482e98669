import { sum } from "@/lib/base/values/collections";
import { counted, listed } from "@/lib/base/values/words";
import type { App } from "@/lib/services/nodes/app-endpoints";

export interface VerdictText {
  tone: "good" | "warn" | "bad" | "neutral";
  headline: string;
  tally: string;
}

type Judged = Pick<App, "name" | "nodes" | "findingCounts">;

/** The state of the whole fleet in one line: what does not answer, else what is critical, else that nothing is. */
export function verdictOn(apps: Judged[]): VerdictText {
  const nodes = apps.flatMap((app) => app.nodes);
  const up = nodes.filter(({ status }) => status === "up").length;
  const countOf = (severity: "critical" | "warning"): number => sum(apps, (app) => app.findingCounts[severity]);
  const tally = [
    `${up} of ${counted(nodes.length, "node")} up`,
    countOf("critical") > 0 && `${countOf("critical")} critical`,
    countOf("warning") > 0 && counted(countOf("warning"), "warning"),
  ]
    .filter(Boolean)
    .join(" · ");

  // A node whose finding was dismissed is known to be down, and wakes nobody.
  const troubled = apps.filter(({ findingCounts }) => findingCounts.critical > 0);
  const isDown = (app: Judged): boolean => app.nodes.every(({ status }) => status === "unreachable");
  const isEmpty = (app: Judged): boolean => app.nodes.length === 0;
  const sentences = [
    sentence(troubled.filter(isEmpty), "has no node left", "have no node left"),
    sentence(
      troubled.filter((app) => isDown(app) && !isEmpty(app)),
      "does not answer",
      "do not answer",
    ),
    sentence(
      troubled.filter((app) => !isDown(app)),
      "needs attention now",
      "need attention now",
    ),
  ].filter(Boolean);
  if (sentences.length > 0) return { tone: "bad", headline: sentences.join("; "), tally };
  if (nodes.some(({ status }) => status === "pending"))
    return { tone: "neutral", headline: "Some nodes have not been polled yet", tally };
  return countOf("warning") > 0 || up < nodes.length
    ? { tone: "warn", headline: "Nothing is critical", tally }
    : { tone: "good", headline: "All is well", tally };
}

function sentence(apps: Judged[], ofOne: string, ofSeveral: string): string {
  const names = apps.map(({ name }) => name);
  return names.length === 0 ? "" : `${listed(names, 3)} ${names.length === 1 ? ofOne : ofSeveral}`;
}
