import { z } from "zod";
import { READ_ONLY_AGENT } from "@/lib/engine/actions/read-only-agent";
import type { Values } from "@/lib/engine/contracts/action";
import { differingFields, omit, pick } from "@/lib/engine/contracts/values";
import { changedOutside, type Layers, timedOverrides, wantedValues } from "./layers";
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
  kept: Values;
  present: Values;
  layers: Layers;
  refused: Pick<NodeRecord, "refusals" | "reason"> | undefined;
  readOnly: boolean;
  policy: Policy;
  hazard(field: string): string | undefined;
}

/**
 * Compares one node with its layers. A kept field that differs from what the console left there has drifted. Any other
 * difference is owed: the node has restarted, has joined, or has missed a change.
 */
export function judge({ kept, present, layers, refused, readOnly, policy, hazard }: Evidence): NodeComparison {
  const outside = changedOutside(layers, present);
  // An outside change is no fault if nothing is kept for the field, or if it has put the kept value back.
  const harmless = outside.filter((field) => !(field in kept) || present[field] === kept[field]);
  const wanted = omit(wantedValues(layers, kept), harmless);
  const missing = pick(wanted, differingFields(wanted, present));
  if (Object.keys(missing).length === 0) {
    const isTemporary = differingFields(kept, present).length > 0 || timedOverrides(layers).length > 0;
    return { state: isTemporary ? "temporary" : "in-place", missing, due: {} };
  }
  if (readOnly) return { state: "refused", missing, due: {}, reason: READ_ONLY_AGENT };
  if (refused && refused.refusals >= MAX_REFUSALS)
    return { state: "refused", missing, due: {}, reason: refused.reason ?? undefined };

  const drifted = outside.filter((field) => field in missing);
  const allowed = policy.restoreDrift ? missing : omit(missing, drifted);
  const hazardous = policy.unattendedTypeChanges ? [] : Object.keys(allowed).filter(hazard);
  const due = omit(allowed, hazardous);
  if (hazardous[0] !== undefined) return { state: "held-back", missing, due, reason: hazard(hazardous[0]) };
  return { state: drifted.length > 0 ? "drifted" : "owed", missing, due };
}
