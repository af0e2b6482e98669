import { z } from "zod";
import { distinct, groupBy, sum, sumKnown } from "@/lib/base/values/collections";
import { Freshness, type OnNode, rowsOf, Source, sourcesOf } from "@/lib/engine/fleet/combine";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import { type TokenService, Traffic, tokenProbe, trafficKey } from "./probe";

/** A resource server asks again within half a minute at the latest. */
const SILENT_AFTER_MS = 35_000;

const ResourceServer = z.object({
  name: z.string(),
  client: z.string(),
  caughtUp: z.boolean().describe("Whether it has confirmed the latest revocation"),
  listening: z.boolean(),
  lastSeenAt: z.iso.datetime(),
});
export type ResourceServer = z.infer<typeof ResourceServer>;

export const TokenActivity = z.object({
  traffic: z.array(Traffic).describe("By client and grant; the counters are since the nodes started"),
  resourceServers: z.array(ResourceServer),
  directories: z.array(z.string()).describe("The UserDetailsService beans"),
  ledgers: z.array(
    Freshness.extend({
      node: z.string(),
      ledgerId: z.string(),
      store: z.string(),
      listsStore: z
        .boolean()
        .describe("Whether the server's own store can be searched for tokens that the ledger has not seen"),
      overflowed: z.boolean().describe("Whether a ledger in memory has dropped valid tokens for lack of room"),
      servesFeed: z.boolean().describe("False with the agent alone"),
      canCreateLedger: z.boolean().describe("Whether token.create-ledger can move it into the server's database"),
      retentionMs: z.number(),
      import: z.object({ running: z.boolean(), imported: z.number(), unreadable: z.number() }),
    }),
  ),
  sources: z.array(Source),
});
export type TokenActivity = z.infer<typeof TokenActivity>;

export function freshServices(nodes: readonly WatchedNode[]): OnNode<TokenService>[] {
  return rowsOf(nodes, tokenProbe).filter(({ reading }) => reading === "fresh");
}

export function activityOf(nodes: readonly WatchedNode[]): TokenActivity {
  const ledgers = rowsOf(nodes, tokenProbe);
  const fresh = freshServices(nodes);
  const services = fresh.length > 0 ? fresh : ledgers;
  const rows = services.flatMap(({ storeId, ledgerId, store, traffic }) =>
    traffic.map((row) => ({ ...row, ledgerId: store === "memory" ? (storeId ?? ledgerId) : ledgerId })),
  );
  return {
    traffic: groupBy(rows, trafficKey).map((parts) => ({
      ...parts[0],
      issued: sum(parts, ({ issued }) => issued),
      revoked: sum(parts, ({ revoked }) => revoked),
      failed: sum(parts, ({ failed }) => failed),
      active: sumKnown(
        groupBy(parts, ({ ledgerId }) => ledgerId),
        ([{ active }]) => active,
      ),
    })),
    resourceServers: resourceServersOf(fresh),
    directories: distinct(services.flatMap(({ directories }) => directories.map(({ name }) => name))),
    ledgers: ledgers.map((ledger) => ({
      ...ledger,
      servesFeed: ledger.capabilities.includes("revocation-feed"),
      canCreateLedger: ledger.capabilities.includes("ledger.create"),
    })),
    sources: sourcesOf(nodes, tokenProbe),
  };
}

/** Behind a balancer a resource server is seen by several nodes, and the one that saw it last knows best. */
export function resourceServersOf(services: OnNode<TokenService>[]): ResourceServer[] {
  const sightings = services.flatMap(({ resourceServers, revision: latest, readAt }) =>
    resourceServers.map(({ name, client, revision, ageMs }) => ({
      name,
      client,
      caughtUp: revision >= latest,
      listening: ageMs < SILENT_AFTER_MS,
      lastSeenAt: new Date(Date.parse(readAt) - ageMs).toISOString(),
    })),
  );
  sightings.sort((one, other) => other.lastSeenAt.localeCompare(one.lastSeenAt));
  return groupBy(sightings, ({ name, client }) => JSON.stringify([name, client])).map(([latest]) => latest);
}
