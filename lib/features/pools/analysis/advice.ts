import { z } from "zod";
import { type NonEmpty, sum } from "@/lib/base/values/collections";
import { formatRoughDuration } from "@/lib/base/values/duration";
import { counted, formatPercent } from "@/lib/base/values/words";
import { percentileOf, totalOf } from "../usage/figures";
import type { Pairs } from "../usage/schema";
import type { Demand } from "./probe";

export const ENOUGH_BORROWS = 100;
const ACCEPTED_QUEUED_SHARE = 0.01;
/** A smaller pool keeps this much room above the highest demand that was seen. */
const HEADROOM = 1.5;
const LEAST_SIZE = 4;
const LEAST_FOR_SHRINKING_MS = 300_000;
export const DAY_MS = 86_400_000;

export const Advice = z.object({
  kind: z.enum(["too-little-data", "enough", "grow", "shrink", "database-is-the-limit"]),
  title: z.string(),
  remarks: z.array(z.string()),
  max: z.number().optional().describe("The advised maximum for each node"),
  measuredMs: z.number().describe("How long the demand has been measured at the present size"),
});
export type Advice = z.infer<typeof Advice>;

/** The share of borrows that find every connection in use at this size. */
export function queuedShare({ wanted }: Pick<Demand, "wanted">, max: number): number {
  return totalOf(wanted.filter(([threads]) => threads > max)) / Math.max(1, totalOf(wanted));
}

/** `mostAllowed` is the largest maximum that the database has connections for. */
export function adviseSize(everyNode: NonEmpty<Demand>, mostAllowed = Infinity): Advice {
  const { max } = everyNode[0];
  // The maximum is per node, so a quiet node must not hide one that is short.
  const short = everyNode.filter(
    (node) => totalOf(node.wanted) >= ENOUGH_BORROWS && queuedShare(node, max) > ACCEPTED_QUEUED_SHARE,
  );
  const nodes = short.length > 0 ? short : everyNode;
  const measuredMs = Math.max(...nodes.map((node) => node.measuredMs));
  const all = (part: (node: Demand) => Pairs): Pairs => nodes.flatMap(part).sort(([one], [other]) => one - other);
  const wanted = all((node) => node.wanted);
  const basis = `From ${counted(totalOf(wanted), "borrow")} in ${formatRoughDuration(measuredMs)} at this size${nodes.length < everyNode.length ? `, on the ${counted(nodes.length, "node")} where they wait` : ""}.`;
  if (totalOf(wanted) < ENOUGH_BORROWS)
    return {
      kind: "too-little-data",
      title: "There are too few borrows to advise a size",
      remarks: [`${basis} It takes ${ENOUGH_BORROWS}.`],
      measuredMs,
    };

  const queued = queuedShare({ wanted }, max);
  if (queued <= ACCEPTED_QUEUED_SHARE)
    return { ...withRoom(max, percentileOf(wanted, 1), basis, measuredMs), measuredMs };

  const queueing = `${formatPercent(queued)} of borrows had to wait for a connection. ${basis}`;
  const use = {
    loans: all((node) => node.loans),
    held: all((node) => node.heldMicros),
    database: all((node) => node.databaseMicros),
  };
  const [busy, quiet] = [
    meansWhere(use, (inUse) => inUse > max * 0.75),
    meansWhere(use, (inUse) => inUse <= Math.max(1, max / 2)),
  ];
  const inDatabase = busy.databaseShare >= 0.5;
  const isComparable = max > 1 && Math.min(busy.loans, quiet.loans) >= 20;
  // If it were not the limit, more connections would get proportionally more done.
  if (inDatabase && isComparable && busy.inUse / busy.databaseMs < 1.25 * (quiet.inUse / quiet.databaseMs)) {
    const slowdown = `With ${Math.round(busy.inUse)} connections in use, statements take ${(busy.databaseMs / quiet.databaseMs).toFixed(1)} times as long as with ${Math.round(quiet.inUse)}, so the database gets no more done. Look at the statements with the most time, and at locks.`;
    return {
      kind: "database-is-the-limit",
      title: "A larger pool will not help, because the database is the limit",
      remarks: [slowdown, queueing],
      measuredMs,
    };
  }
  // A queue overstates the demand, since it would not have built up in a larger pool.
  const advised = Math.min(percentileOf(wanted, 1 - ACCEPTED_QUEUED_SHARE), 2 * max, mostAllowed);
  if (advised <= max) {
    const remarks = ["Raise its max_connections first, or hold connections for less time.", queueing];
    return {
      kind: "database-is-the-limit",
      title: "The database has no connections left for a larger pool",
      remarks,
      measuredMs,
    };
  }
  const remarks = [
    queueing,
    `At ${advised}, at most ${formatPercent(queuedShare({ wanted }, advised))} would have waited.`,
  ];
  if (inDatabase && !isComparable)
    remarks.push(
      "The connections are busy in the database, which may itself be the limit. Try the new size on one node first.",
    );
  if (use.database.length === 0)
    remarks.push("No statements were seen, so it is not known whether the database is the limit.");
  if (busy.databaseShare > 0 && busy.databaseShare < 0.2)
    remarks.unshift(
      `Connections spend only ${formatPercent(busy.databaseShare)} of their time in the database. Holding them for less time would help more.`,
    );
  return { kind: "grow", title: `Raise the maximum from ${max} to ${advised}`, remarks, max: advised, measuredMs };
}

function withRoom(max: number, peak: number, basis: string, measuredMs: number): Omit<Advice, "measuredMs"> {
  const advised = Math.max(LEAST_SIZE, Math.ceil(peak * HEADROOM));
  if (advised > max * 0.75 || measuredMs < LEAST_FOR_SHRINKING_MS)
    return {
      kind: "enough",
      title: `A maximum of ${max} fits the demand`,
      remarks: [`At most 1% of borrows had to wait. ${basis}`],
    };
  const remarks = [`No node has needed more than ${counted(peak, "connection")} at once. ${basis}`];
  if (measuredMs < DAY_MS) remarks.push("That is less than a day, and may not include the busiest hour.");
  return { kind: "shrink", title: `A maximum of ${advised} would do instead of ${max}`, remarks, max: advised };
}

/** The means of the loans during which the number of connections in use was in a range. */
function meansWhere(
  use: Record<"loans" | "held" | "database", Pairs>,
  isInRange: (inUse: number) => boolean,
): Record<"loans" | "inUse" | "databaseMs" | "databaseShare", number> {
  const within = (pairs: Pairs): Pairs => pairs.filter(([inUse]) => isInRange(inUse));
  const [loans, database] = [totalOf(within(use.loans)), totalOf(within(use.database))];
  return {
    loans,
    inUse: sum(within(use.loans), ([inUse, count]) => inUse * count) / loans,
    databaseMs: database / loans / 1_000,
    databaseShare: database / Math.max(1, totalOf(within(use.held))),
  };
}
