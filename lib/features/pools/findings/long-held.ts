import { distinct, groupBy, sum } from "@/lib/base/values/collections";
import { formatRoughDuration } from "@/lib/base/values/duration";
import { counted, formatPercent, listed } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import { methodOf, shortMethodOf } from "../call-site";
import { poolLabels } from "../metrics";
import type { Pool } from "../pool";
import type { LongHold } from "../usage/schema";

/** A connection that has not been used for this long is not needed, or has leaked. */
const UNUSED_MS = 30_000;
/** The same while threads wait for one. */
const UNUSED_WHEN_SHORT_MS = 2_000;
const HABIT_COUNT = 3;

type PoolOnNode = Pick<Pool, "name" | "unit" | "waiting" | "usage" | "capabilities"> & { node: string };
type Site = LongHold & { pool: PoolOnNode };

/** A slow statement is not the method's fault, so only time outside the database counts. */
export function longHeldFindings(pools: PoolOnNode[]): Finding[] {
  const sites = pools.flatMap((pool) => pool.usage?.longHolds.map((hold) => ({ ...hold, pool })) ?? []);
  return groupBy(sites, ({ pool, callSite }) => JSON.stringify([pool.name, methodOf(callSite ?? "")])).flatMap(
    (ofMethod): Finding[] => {
      const evidence = [holdingNow(ofMethod.filter(isUnused)), habit(ofMethod)].filter(Boolean).join(" ");
      if (!evidence) return [];
      // Only a borrow whose stack was sampled has the line.
      const { pool, callSite } = ofMethod.find((site) => site.callSite?.includes("(")) ?? ofMethod[0];
      // The holds that were not sampled are most likely those of a method that has its own finding.
      if (!callSite && sites.some((site) => site.callSite && site.pool.name === pool.name && isUnused(site))) return [];
      const leaks = ofMethod.some((site) => isUnused(site) && site.oldest?.threadEnded);
      const who = callSite ? shortMethodOf(callSite) : "An unknown method";
      const where = callSite
        ? `It borrows at ${callSite}.`
        : "No sampled stack has a method of the application's. The pool's holders show its thread.";
      const fix = leaks
        ? "Close the connection in a try-with-resources block."
        : "Return the connection before the slow work, or move that work out of the transaction.";
      return [
        {
          kind: "pool.long-held",
          severity: "warning",
          title: `${who} ${leaks ? "leaks" : "holds on to"} connections of the pool ${pool.name}`,
          evidence: `${evidence} ${where} ${fix}`,
          subject: { ...poolLabels(pool), method: methodOf(callSite ?? "") },
        },
      ];
    },
  );
}

function isUnused({ oldest, pool }: Site): boolean {
  // Without its statements, a connection that is busy looks unused.
  if (!oldest || oldest.state === "executing" || (oldest.state === "unknown" && !oldest.threadEnded)) return false;
  return oldest.stateMs >= (pool.waiting || oldest.threadEnded ? UNUSED_WHEN_SHORT_MS : UNUSED_MS);
}

function holdingNow(sites: Site[]): string {
  const [oldest] = sites.flatMap((site) => site.oldest ?? []).sort((one, other) => other.heldMs - one.heldMs);
  if (!oldest) return "";
  const nodes = listed(distinct(sites.map(({ pool }) => pool.node)));
  const state = oldest.state === "idle-in-transaction" ? "idle in a transaction" : "unused";
  return `It has ${counted(
    sum(sites, ({ holding }) => holding),
    "connection",
  )} on ${nodes}. The oldest has been ${state} for ${formatRoughDuration(oldest.stateMs)}${oldest.threadEnded ? ", and its thread has ended" : ""}.`;
}

function habit(sites: Site[]): string {
  const known = sites.filter(({ pool }) => pool.capabilities?.includes("pool.statements"));
  const [count, heldMs, databaseMs] = [
    sum(known, ({ returned }) => returned),
    sum(known, (site) => site.heldMs),
    sum(known, (site) => site.databaseMs),
  ];
  if (count < HABIT_COUNT || databaseMs > heldMs / 2) return "";
  return `Its last ${count} long holds took ${formatRoughDuration(heldMs / count)} on average, ${formatPercent(1 - databaseMs / heldMs)} of that outside the database.`;
}
