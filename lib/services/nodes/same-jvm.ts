import { z } from "zod";
import type { Node } from "@/lib/base/db/generated/client";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import type { Services } from "@/lib/engine/contracts/services";
import { connect } from "@/lib/engine/fleet/connect";
import { loadNodes } from "@/lib/engine/fleet/load";
import { startTimeProbe } from "@/lib/engine/readings/start-time";

/** The name is the process id and the host. Containers can share it, but not with the same start time. */
const Identity = z.object({ Name: z.string(), StartTime: z.number() });
export type JvmIdentity = z.infer<typeof Identity>;

export function readIdentity(jvm: Jvm): Reply<JvmIdentity> {
  return jvm.ask({ type: "read", mbean: "java.lang:type=Runtime", attribute: Object.keys(Identity.shape) }, Identity);
}

/**
 * The node of an app that watches this JVM at another address. A JVM that has both Jolokia and Beandeck's agent has
 * two, and as two nodes it would be counted twice.
 */
export async function findSameJvm(
  services: Services,
  { app, url }: Pick<Node, "app" | "url">,
  { Name, StartTime }: JvmIdentity,
): Promise<Node | undefined> {
  const startedTogether = (await loadNodes(services, app)).filter((node) => {
    const started = node.read(startTimeProbe);
    return "value" in started && started.value === String(StartTime);
  });
  const where = { id: { in: startedTogether.map(({ id }) => id) }, url: { not: url } };
  for (const node of await services.db.node.findMany({ where })) {
    const identity = await connect(services.vault, node).asyncAndThen(readIdentity);
    if (identity.isOk() && identity.value.Name === Name && identity.value.StartTime === StartTime) return node;
  }
  return undefined;
}
