import { z } from "zod";
import { Failure } from "../system/failure";
import { eventually } from "../system/wait";
import { DEMO_RULES } from "./claim-rules";
import { allNodes, type DemoPlan, type NodePlan } from "./plan";
import { HIBERNATE_NODES } from "./state";

interface ConsoleApi {
  url: string;
  apiToken: string;
}

const nodeList = z.object({
  items: z.array(
    z.object({ id: z.union([z.string(), z.number()]), app: z.string(), node: z.string(), url: z.string() }),
  ),
});
const appList = z.object({
  items: z.array(z.object({ name: z.string(), nodes: z.array(z.object({ node: z.string(), status: z.string() })) })),
});
const ruleSets = z.object({ items: z.array(z.object({ version: z.number() })) });

/** Registers the JVMs through the public API, as a user would, and waits until the console sees them all. */
export async function registerNodes(api: ConsoleApi, plan: DemoPlan): Promise<void> {
  const { items: known } = nodeList.parse(await call(api, "GET", "nodes"));
  for (const { app, node, jolokia: url } of allNodes(plan)) {
    const existing =
      known.find((item) => item.app === app && item.node === node) ??
      // Renamed in the console since the last start.
      known.find((item) => sameAddress(item.url, url));
    if (!existing) await call(api, "POST", "nodes", { app, node, url, ...plan.jolokia });
    else await call(api, "PATCH", `nodes/${existing.id}`, { url, ...plan.jolokia });
  }

  await forgetUnplanned(api, plan, known);

  let down: NodePlan[] = [];
  const allUp = async (): Promise<boolean> => {
    down = await nodesNotUp(api, plan);
    return down.length === 0;
  };
  if (await eventually(allUp, 60_000, 250)) return;
  throw new Failure(`The console cannot reach ${down.map(({ node, jolokia }) => `${node} at ${jolokia}`).join(", ")}.`);
}

/** Only where none have ever been saved, so that what a user has changed outlasts a restart. */
export async function seedClaimRules(api: ConsoleApi, plan: DemoPlan): Promise<void> {
  const { items: known } = nodeList.parse(await call(api, "GET", "nodes"));
  const path = `apps/${encodeURIComponent(known.find(({ url }) => sameAddress(url, plan.auth.jolokia))?.app ?? plan.auth.app)}`;
  const { items: books } = ruleSets.parse(await call(api, "GET", `${path}/claim-rules`));
  if (books[0]?.version !== 0) return;
  await call(api, "POST", `${path}/actions`, {
    kind: "claim-rules.set",
    rules: DEMO_RULES,
    basedOn: 0,
    reason: "The demo's first start",
  });
}

/** Those of an earlier start with `--hibernate` would be down for good. */
async function forgetUnplanned(
  api: ConsoleApi,
  plan: DemoPlan,
  known: z.infer<typeof nodeList>["items"],
): Promise<void> {
  if (plan.shopHibernate.length > 0) return;
  const left = known.filter(
    ({ app, node }) => app === "shop-hibernate" && HIBERNATE_NODES.some((name) => name === node),
  );
  for (const { id } of left) await call(api, "DELETE", `nodes/${id}`, {});
}

async function nodesNotUp(api: ConsoleApi, plan: DemoPlan): Promise<NodePlan[]> {
  const { items: known } = nodeList.parse(await call(api, "GET", "nodes"));
  const { items: apps } = appList.parse(await call(api, "GET", "apps"));
  const up = known.filter(({ app, node }) =>
    apps.some(({ name, nodes }) => name === app && nodes.some((seen) => seen.node === node && seen.status === "up")),
  );
  return allNodes(plan).filter(({ jolokia }) => !up.some(({ url }) => sameAddress(url, jolokia)));
}

function sameAddress(a: string, b: string): boolean {
  return new URL(a).origin === new URL(b).origin;
}

async function call({ url, apiToken }: ConsoleApi, method: string, path: string, body?: unknown): Promise<unknown> {
  const response = await fetch(`${url}/api/v1/${path}`, {
    method,
    headers: { Authorization: `Bearer ${apiToken}`, "Content-Type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(60_000),
  });
  const text = await response.text();
  if (response.ok) return text ? JSON.parse(text) : undefined;
  throw new Failure(`The console answered ${method} /api/v1/${path} with ${response.status}: ${text.slice(0, 300)}`);
}
