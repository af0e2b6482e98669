import { okAsync } from "neverthrow";
import { z } from "zod";
import { occasionalProbe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { JOLOKIA_PROPERTIES } from "@/lib/protocols/connector/setup";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";

defineFindingKinds("node", ["unprotected"]);

/** Whether the agent answers without credentials. It asks seldom, as each refusal may be a line in the node's log. */
export const openAgentProbe = occasionalProbe({
  name: "open-agent",
  title: "The agent's protection",
  everyPolls: 720,
  read: (jvm) =>
    jvm
      .anonymous()
      ?.ask({ type: "read", mbean: "java.lang:type=Runtime", attribute: "Uptime" }, z.number())
      .map(() => true)
      .orElse(() => okAsync(false)) ?? okAsync(false),
});

export function openAgentFindings(nodes: readonly WatchedNode[]): Finding[] {
  return nodes.flatMap((node): Finding[] => {
    const reading = node.read(openAgentProbe);
    if (reading.state !== "fresh" || !reading.value) return [];
    return [
      {
        kind: "node.unprotected",
        severity: "warning",
        title: `The Jolokia agent of ${node.name} needs no password`,
        evidence:
          "It answered a request without credentials. Unless a policy forbids it, whoever reaches its port can read the JVM's secrets, dump its heap and empty its caches.",
        subject: { node: node.name },
        snippet: { label: "jolokia.properties", text: JOLOKIA_PROPERTIES },
      },
    ];
  });
}
