import { listed } from "@/lib/base/values/words";
import type { App } from "@/lib/services/nodes/app-endpoints";

export interface AllClear {
  tone: "good" | "warn" | "neutral";
  text: string;
}

/** What to say where no finding is open. A dismissed finding is not a fixed one, and a silent node is not checked. */
export function allClear(apps: Pick<App, "nodes">[]): AllClear {
  const nodes = apps.flatMap((app) => app.nodes);
  const down = nodes.filter(({ status }) => status === "unreachable").map(({ node }) => node);
  if (down.length > 0) {
    const rest = down.length === 1 ? "is unreachable, and its finding was" : "are unreachable, and their findings were";
    return { tone: "warn", text: `${listed(down, 3)} ${rest} dismissed.` };
  }
  return nodes.some(({ status }) => status === "pending")
    ? { tone: "neutral", text: "No problems found so far. Some nodes have not been polled yet." }
    : { tone: "good", text: "No problems found." };
}
