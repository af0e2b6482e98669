import { z } from "zod";

/** Why a member of an MBean may not be used, and how that is changed. */
export const Off = z.object({
  because: z.string(),
  allowWith: z.string().describe("The pattern to add to BEANDECK_MBEAN_ALLOW"),
});
export type Off = z.infer<typeof Off>;

export function describeOff(what: string, { because, allowWith }: Off): string {
  return `${what} is off. ${because}. To allow it, add ${allowWith} to BEANDECK_MBEAN_ALLOW and restart the console.`;
}
