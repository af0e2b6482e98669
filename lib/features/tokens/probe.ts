import { err, ok } from "neverthrow";
import { z } from "zod";
import { failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { groupBy, sum } from "@/lib/base/values/collections";
import { samplesOf } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import { readSnapshots } from "@/lib/protocols/connector/snapshot";
import { table } from "@/lib/protocols/connector/table";
import { DIRECTORY_METRICS, TOKEN_METRICS, TRAFFIC_METRICS } from "./metrics";

const ClientAndGrant = z.object({ client: z.string(), grant: z.string() });

const Counters = ClientAndGrant.extend({ issued: z.number(), revoked: z.number(), failed: z.number() });

export const Traffic = Counters.extend({ active: z.number().nullable().describe("Null until the ledger is counted") });
export type Traffic = z.infer<typeof Traffic>;

// The agent leaves out what only the starter has, and connector 0.1.0 what came later.
const Snapshot = z.object({
  capabilities: z.array(z.string()),
  store: z.string(),
  ledgerId: z.string(),
  /** The same on nodes that share a JDBC store, whose ledgers in memory then list the same tokens. */
  storeId: z.string().nullable().default(null),
  listsStore: z.boolean().default(false),
  overflowed: z.boolean().default(false),
  upgradeFailure: z.string().nullable().default(null),
  unreadableClasses: table(
    z.object({ className: z.string().nullable(), failures: z.number(), ageMs: z.number() }),
  ).default([]),
  fallback: z.string().nullable(),
  retentionMs: z.number(),
  issued: z.number(),
  revoked: z.number(),
  traffic: table(Counters),
  active: table(ClientAndGrant.extend({ active: z.number() })).nullable(),
  revision: z.number(),
  resourceServers: table(z.object({ name: z.string(), client: z.string(), revision: z.number(), ageMs: z.number() })),
  directories: table(
    z.object({
      name: z.string(),
      lookups: z.number(),
      unknownUsers: z.number(),
      failures: z.number(),
      totalMs: z.number(),
    }),
  ).default([]),
  rulesVersion: z.number(),
  import: z.object({ running: z.boolean(), imported: z.number(), unreadable: z.number() }),
  bypassed: z.object({ jwt: z.number(), opaque: z.number() }).default({ jwt: 0, opaque: 0 }),
  ignoredCustomizers: z.array(z.string()).default([]),
  unrecorded: z.number(),
  missed: z.number(),
  failures: z.record(z.string(), z.string()),
});

export type TokenService = Omit<z.infer<typeof Snapshot>, "traffic" | "active"> & { traffic: Traffic[] };

/** What a reading that release 0.1.0 stored lacks. It had only the starter. */
const SINCE_FIRST_RELEASE = {
  capabilities: ["claim-rules", "revocation-feed"],
  ...{ storeId: null, listsStore: false, overflowed: false, upgradeFailure: null, unreadableClasses: [] },
} satisfies Partial<TokenService>;

const NO_LEDGER = failure(
  "unsupported",
  "No token ledger reports here. A Spring Authorization Server needs the Beandeck agent or the starter.",
);

/** Counters alone. The tokens stay in the JVM, and are searched there. */
export const tokenProbe: Probe<TokenService[]> = {
  name: "tokens",
  title: "OAuth tokens",
  countsEvents: true,
  read: (jvm) =>
    readSnapshots(jvm, "Tokens", Snapshot).andThen((found) =>
      found.length > 0 ? ok(found.map(joinTraffic)) : err(NO_LEDGER),
    ),
  upgrade: (services) => services.map((service) => ({ ...SINCE_FIRST_RELEASE, ...service })),
  summarize: (services) =>
    services
      .map(({ store }) => (store === "memory" ? "A ledger in memory" : "A ledger in the application's database"))
      .join(),
  samples: (services) =>
    services.flatMap((service) => [
      ...samplesOf(TOKEN_METRICS, service),
      ...service.traffic.flatMap((row) => samplesOf(TRAFFIC_METRICS, row, { client: row.client, grant: row.grant })),
      ...service.directories.flatMap((row) =>
        samplesOf(DIRECTORY_METRICS, { ...row, seconds: row.totalMs / 1000 }, { directory: row.name }),
      ),
    ]),
};

/** Fails on a node that has only the agent. */
export function requireClaimRules(jvm: Jvm): Reply<TokenService[]> {
  return tokenProbe
    .read(jvm)
    .andThen((services) =>
      services.some(({ capabilities }) => capabilities.includes("claim-rules"))
        ? ok(services)
        : err(
            failure(
              "unsupported",
              `Claim rules need the Beandeck starter, because they must apply from the server's first request.`,
            ),
          ),
    );
}

export function trafficKey({ client, grant }: z.infer<typeof ClientAndGrant>): string {
  return JSON.stringify([client, grant]);
}

/** The counters are this node's and the active tokens the ledger's, so each can have rows that the other lacks. */
function joinTraffic({ traffic, active, ...service }: z.infer<typeof Snapshot>): TokenService {
  const none = { issued: 0, revoked: 0, failed: 0, active: 0 };
  const rows = [...traffic, ...(active ?? [])].map((row) => ({ ...none, ...row }));
  return {
    ...service,
    traffic: groupBy(rows, trafficKey).map((parts) => ({
      ...parts[0],
      active: active && sum(parts, (part) => part.active),
    })),
  };
}
