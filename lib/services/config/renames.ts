import type { Transaction } from "@/lib/base/db/client";
import { distinct, groupBy } from "@/lib/base/values/collections";
import { draftOf, type NodeInput } from "@/lib/services/nodes/node-store";

/** The apps that the file renames: it lists all their nodes, by address, under one name that no app has yet. */
export async function renamedApps(tx: Transaction, declared: NodeInput[]): Promise<{ from: string; to: string }[]> {
  const drafts = declared.flatMap((input) => draftOf(input, "config").unwrapOr(undefined) ?? []);
  const nodes = await tx.node.findMany({ select: { app: true, url: true } });
  const renames = groupBy(nodes, ({ app }) => app).flatMap((ofApp) => {
    const from = ofApp[0].app;
    const [to, ...others] = distinct(ofApp.map(({ url }) => drafts.find(({ address }) => address.url === url)?.app));
    const isNewName = to !== undefined && others.length === 0 && !nodes.some(({ app }) => app === to);
    return isNewName && !drafts.some(({ app }) => app === from) ? [{ from, to }] : [];
  });
  // Two apps that are merged under a new name are not renamed.
  return renames.filter(({ to }) => renames.filter((other) => other.to === to).length === 1);
}
