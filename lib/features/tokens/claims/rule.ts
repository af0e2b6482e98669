import { z } from "zod";
import { text } from "@/lib/base/values/text";

const Condition = (item: z.ZodType<string, string>): z.ZodOptional<z.ZodArray<z.ZodType<string, string>>> =>
  z.array(item).max(100).optional();

const Match = {
  claim: text(100),
  grants: Condition(text(200)).describe("Empty for any. A refresh also matches the grant that began it"),
  clients: Condition(text(200)).describe("Empty for any"),
  tokenTypes: Condition(z.enum(["access", "id"])).describe("Empty for both"),
};

const Scalar = z.union([text(1000), z.number(), z.boolean()]);

/** Only the shape is checked here. What a rule may not do is the connector's to say, as it must hold without a console. */
export const Rule = z.discriminatedUnion(
  "from",
  [
    z.strictObject({
      ...Match,
      from: z.literal("constant"),
      value: z.union([Scalar, z.array(Scalar).max(100)], "must be a text, a number, true, false or a list of these"),
    }),
    z.strictObject({ ...Match, from: z.literal("user"), attribute: text(100) }),
    z.strictObject({
      ...Match,
      from: z.literal("parameter"),
      parameter: text(100),
      allowed: z.array(text(256)).max(500).optional(),
      pattern: text(500).optional().describe("A Java regular expression that the whole value must match"),
    }),
  ],
  "must be constant, user or parameter",
);
export type Rule = z.infer<typeof Rule>;

export const Rules = z.array(Rule).max(100);
