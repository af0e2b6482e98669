import { z } from "zod";

export const ValuesSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));

export const NodeResult = z.looseObject({
  node: z.string(),
  outcome: z
    .enum(["applied", "refused", "unknown", "ready"])
    .describe(
      "`unknown` means that the node did not answer; the audit log gets the result later. `ready` comes only from a dry run",
    ),
  reason: z.string().optional(),
  silent: z.boolean().optional().describe("It was refused only because the node did not answer"),
  incomplete: z.boolean().optional().describe("It was applied, but a part of it failed, which `reason` describes"),
  before: ValuesSchema.optional(),
  after: ValuesSchema.optional(),
  affected: z.number().optional(),
  effects: z.array(z.string()).optional(),
  risks: z.array(z.string()).optional(),
});
export type NodeResult = z.infer<typeof NodeResult>;

export const ActionResult = z.object({
  id: z.string().nullable().describe("The audit entry's id. A dry run leaves none"),
  title: z.string(),
  revertible: z.boolean().describe("Whether an action of its kind has an inverse"),
  kept: z.boolean().optional().describe("Of a change to a cache or pool: whether it changes the desired setting"),
  followUps: z
    .array(z.string())
    .optional()
    .describe("Of a dry run that would change the desired setting: what the console does afterwards, or holds back"),
  results: z.array(NodeResult),
});
export type ActionResult = z.infer<typeof ActionResult>;
