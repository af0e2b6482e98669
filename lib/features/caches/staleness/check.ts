import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { count } from "@/lib/base/values/typed-input";
import type { Applied } from "@/lib/engine/contracts/action";
import { connectorBean, encodeOptions, perform, queryJson } from "@/lib/protocols/connector/operations";
import { type CacheTarget, cacheBean } from "../model/target";

// A staleness check runs in the background of a node, and is identified by the operation id that started it.

export const Sample = count(1, 10_000_000).describe(
  "Compare this many entries, chosen at random, and those that are known to be stale",
);

const StaleEntry = z.object({ id: z.string(), deleted: z.boolean(), columns: z.array(z.string()) });

const Tally = z.number().default(0);

export const CheckResult = z.object({
  state: z.enum(["running", "done", "failed", "never"]),
  error: z.string().nullable().default(null),
  population: Tally.describe("The valid entries when it started"),
  total: Tally.describe("Those that it is to compare"),
  checked: Tally,
  staleTotal: Tally,
  repaired: Tally,
  stale: z.array(StaleEntry).default([]).describe("At most 1,000"),
  remaining: z
    .array(StaleEntry)
    .optional()
    .describe("At most 1,000 that any check has found, and that are not fixed yet. An older connector does not say"),
  blindSpots: z.array(z.string()).default([]),
});
export type CheckResult = z.infer<typeof CheckResult>;

interface CheckOptions {
  repair?: boolean | undefined;
  sample?: number | undefined;
  rate?: number | undefined;
}

export function startCheck(jvm: Jvm, target: CacheTarget, options: CheckOptions, operationId: string): Reply<Applied> {
  return perform(jvm, cacheBean(target), "startCheck", encodeOptions({ ...options }), operationId);
}

export function readCheck(jvm: Jvm, { unit }: CacheTarget, operationId: string): Reply<CheckResult> {
  return queryJson(jvm, CheckResult, connectorBean("Unit", { unit }), "checkResult", operationId);
}
