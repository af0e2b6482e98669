import { z } from "zod";
import type { Values } from "@/lib/engine/contracts/action";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";
import type { NodeRecord, Policy } from "./store";

export const MAX_REFUSALS = 3;

export const State = z
  .enum(["in-place", "temporary", "owed", "drifted", "held-back", "refused", "waiting", "absent"])
  .describe(
    "`temporary`: the console changed it for now. `drifted`: something else did. `held-back`: a type change that the " +
      "policy leaves to an admin. `waiting`: the node has no current reading. `absent`: it has no such cache or pool",
  );
export type State = z.infer<typeof State>;

export interface NodeComparison {
  state: State;
  /** The values that the node should have and has not. */
  missing: Values;
  /** The part of those that the console may set by itself. */
  due: Values;
  reason?: string | undefined;
}

interface Evidence {
  desired: Values;
  present: Values;
  /** Of the node's present life. */
  record: Pick<NodeRecord, "held" | "refusals" | "reason"> | undefined;
  policy: Policy;
  hazard(field: string): string | undefined;
}

/**
 * How one node stands to a desired setting. A field that the console has left on the node in this life has drifted if it
 * differs now. Any other is owed: the node has restarted, has joined, or missed the change.
 */
export function judge({ desired, present, record: trace, policy, hazard }: Evidence): NodeComparison {
  const held = pick(trace?.held ?? {}, Object.keys(desired));
  const expected = { ...desired, ...held };
  // Whoever has put the desired value back has not caused drift.
  const off = differingFields(expected, present).filter((field) => present[field] !== desired[field]);
  const missing = pick(expected, off);
  if (off.length === 0)
    return { state: differingFields(desired, present).length > 0 ? "temporary" : "in-place", missing, due: {} };
  if (trace && trace.refusals >= MAX_REFUSALS)
    return { state: "refused", missing, due: {}, reason: trace.reason ?? undefined };

  const drifted = off.filter((field) => field in held);
  const wanted = policy.restoreDrift ? missing : omit(missing, drifted);
  const hazardous = policy.unattendedTypeChanges ? [] : Object.keys(wanted).filter(hazard);
  const due = omit(wanted, hazardous);
  if (hazardous[0] !== undefined) return { state: "held-back", missing, due, reason: hazard(hazardous[0]) };
  return { state: drifted.length > 0 ? "drifted" : "owed", missing, due };
}
