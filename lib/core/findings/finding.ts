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
});
export type Finding = z.infer<typeof Finding>;
