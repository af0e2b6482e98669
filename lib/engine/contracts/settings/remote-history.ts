import { z } from "zod";
import { parseHttpUrl } from "@/lib/base/values/address";
import { text } from "@/lib/base/values/text";
import { duration, parsedBy } from "@/lib/base/values/typed-input";

const HOUR_MS = 3_600_000;

function address(example: string): z.ZodType<string, string> {
  return z.string().transform(parsedBy((typed) => parseHttpUrl(typed, example).map(({ href }) => href)));
}

export const RemoteSettings = z
  .strictObject({
    write: address("http://victoria:8428/api/v1/write").describe("The store's remote-write address"),
    query: address("http://victoria:8428").describe("The address under which it has /api/v1/query_range"),
    user: text(200).optional(),
    password: text(1000).optional(),
    token: z
      .string()
      .regex(/^[!-~]+$/, "must be printable ASCII without spaces")
      .optional()
      .describe("A bearer token"),
    tenant: z
      .string()
      .regex(/^[\w.-]{1,150}$/, "must be letters, digits, dots, dashes and underscores")
      .optional()
      .describe("Sent as Mimir's X-Scope-OrgID and as THANOS-TENANT"),
    console: text(100).default("beandeck").describe("A label that keeps apart two installations in one store"),
    buffer: duration(HOUR_MS / 4, 7 * 24 * HOUR_MS)
      .default(6 * HOUR_MS)
      .describe("Polls wait this long for a store that is unavailable (6h)"),
  })
  .refine(
    ({ user, password }) => (user === undefined) === (password === undefined),
    "must have both user and password, or neither",
  )
  .refine(({ user, token }) => user === undefined || token === undefined, "must have a user or a token, not both")
  .describe("Keep history in a Prometheus remote-write store");
export type RemoteSettings = z.output<typeof RemoteSettings>;
