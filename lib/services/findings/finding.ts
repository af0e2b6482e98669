import { z } from "zod";

export const SEVERITIES = ["critical", "warning", "advice"] as const;

export const Finding = z.object({
  kind: z.string().describe("Such as cache.too-small"),
  severity: z.enum(SEVERITIES),
  title: z.string(),
  evidence: z.string(),
  subject: z
    .record(z.string(), z.string())
    .describe("What it is about: a node, or a unit with an entity, pool or table"),
  since: z.iso.datetime().optional(),
  weight: z
    .number()
    .optional()
    .describe("Ranks it within its severity: about the queries, or for a cache the milliseconds, a second at stake"),
  action: z
    .object({ label: z.string(), request: z.looseObject({ kind: z.string() }) })
    .optional()
    .describe("What would fix it, as a request to the app's actions"),
  snippet: z.object({ label: z.string(), text: z.string() }).optional().describe("What would fix it in the source"),
});
export type Finding = z.infer<typeof Finding>;

/** A finding as the API lists it. */
export const ListedFinding = Finding.extend({
  id: z.string().describe("The same for as long as the kind and the subject are"),
  dismissed: z.object({ by: z.string(), at: z.iso.datetime(), reason: z.string() }).optional(),
});
export type ListedFinding = z.infer<typeof ListedFinding>;

export function worstFirst(one: Finding, other: Finding): number {
  return (
    SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity) || (other.weight ?? 0) - (one.weight ?? 0)
  );
}
