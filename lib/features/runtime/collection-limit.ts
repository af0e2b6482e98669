import { okAsync } from "neverthrow";
import { z } from "zod";
import { readCollectionLimit } from "@/lib/base/jolokia/collection-limit";
import { formatCount } from "@/lib/base/values/words";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";

defineFindingKinds("node", ["collection-limit"]);

/** The agent's limit if the JVM's MBeans reach it, or else null. Only an agent with a limit is asked for their names. */
export const collectionLimitProbe = occasionalProbe<number | null>({
  name: "collection-limit",
  title: "The agent's collection limit",
  everyPolls: 720,
  read: (jvm) =>
    readCollectionLimit(jvm).andThen((limit) =>
      limit === null
        ? okAsync(null)
        : jvm
            .ask({ type: "search", mbean: "*:*" }, z.array(z.string()))
            .map(({ length }) => (length >= limit ? limit : null)),
    ),
});

export function describeCollectionLimit(limit: number): string {
  return `The agent cuts every list at ${formatCount(limit)} items, and the JVM has at least that many MBeans, so some may be missing. Set maxCollectionSize=0 on the agent.`;
}

export function collectionLimitFindings(nodes: readonly WatchedNode[]): Finding[] {
  return nodes.flatMap((node): Finding[] => {
    const reading = node.read(collectionLimitProbe);
    if (reading.state !== "fresh" || reading.value === null) return [];
    return [
      {
        kind: "node.collection-limit",
        severity: "warning",
        title: `The Jolokia agent of ${node.name} cuts its answers short`,
        evidence: describeCollectionLimit(reading.value),
        subject: { node: node.name },
      },
    ];
  });
}
