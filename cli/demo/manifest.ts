import { join } from "node:path";
import type { Account } from "../../lib/services/accounts/accounts";
import { allUsers, type DemoPlan, type NodePlan } from "./plan";
import type { NodeName } from "./state";

interface ManifestNode extends Pick<NodePlan, "node" | "url" | "jolokia"> {
  /** Of the node's latest process, which may have been stopped since. */
  pid: number;
}

/** The content of demo.json, on which scripts outside this repository rely: add to it, but change nothing. */
export interface DemoManifest {
  console: Account & { url: string; apiToken: string };
  shopDatabaseUrl: string;
  jolokia: DemoPlan["jolokia"];
  shop: ManifestNode[];
  /** Only with `--hibernate`. */
  shopHibernate?: ManifestNode[];
  auth: ManifestNode & {
    clients: DemoPlan["clients"];
    consentClient: DemoPlan["consentClient"];
    /** Traffic never signs in as the last. */
    users: { username: string; password: string }[];
    redirectUri: string;
  };
}

export function manifestFile(dataDir: string): string {
  return join(dataDir, "demo.json");
}

export function describeDemo(
  plan: DemoPlan,
  access: DemoManifest["console"],
  pidOf: (node: NodeName) => number,
): DemoManifest {
  const entry = ({ node, url, jolokia }: NodePlan): ManifestNode => ({ node, url, jolokia, pid: pidOf(node) });
  return {
    console: access,
    shopDatabaseUrl: plan.databaseUrls.shop,
    jolokia: plan.jolokia,
    shop: plan.shop.map(entry),
    ...(plan.shopHibernate.length > 0 && { shopHibernate: plan.shopHibernate.map(entry) }),
    auth: {
      ...entry(plan.auth),
      clients: plan.clients,
      consentClient: plan.consentClient,
      users: allUsers(plan).map(({ username, password }) => ({ username, password })),
      redirectUri: plan.redirectUri,
    },
  };
}
