import { z } from "zod";
import { flag } from "@/lib/base/values/typed-input";

export const POLICY_FIELDS = {
  restoreDrift: flag().describe("Undo a change made outside the console, instead of only reporting it"),
  unattendedTypeChanges: flag().describe("Change a cache's type by itself even where an entity has no @Version"),
};

export const PolicyInput = z.strictObject({
  restoreDrift: POLICY_FIELDS.restoreDrift.default(false),
  unattendedTypeChanges: POLICY_FIELDS.unattendedTypeChanges.default(false),
});
