import { z } from "zod";
import { Name, text } from "@/lib/base/values/text";
import { count, oneOf } from "@/lib/base/values/typed-input";

// No message here quotes its input, which may be a secret.

const Address = z
  .string()
  .trim()
  .pipe(text(2000))
  .pipe(z.url({ protocol: /^https?$/, error: "must be an address that starts with http:// or https://", abort: true }))
  .refine((url) => !new URL(url).username && !new URL(url).password, "must not hold a user name or a password");

const SigningKey = z
  .string()
  .trim()
  .regex(/^whsec_[A-Za-z\d+/]{32,86}={0,2}$/, "must be whsec_ and then 24 to 64 random bytes in base64");

const Mailbox = z.email({ pattern: z.regexes.html5Email, error: "must be an e-mail address" }).max(254);
const KEPT = "Never shown again. Left out of an edit, it stays as it is";
const login = { user: text(200).optional(), password: text(1000).optional().describe(KEPT) };

export const CHANNEL_SHAPES = {
  webhook: z.strictObject({
    kind: z.literal("webhook"),
    name: Name,
    url: Address.optional().describe(KEPT),
    key: SigningKey.optional().describe(KEPT),
  }),
  slack: z.strictObject({ kind: z.literal("slack"), name: Name, url: Address.optional().describe(KEPT) }),
  email: z.strictObject({
    kind: z.literal("email"),
    name: Name,
    host: z
      .string()
      .trim()
      .pipe(z.union([z.hostname(), z.ipv6()], "must be a host name or an IP address, without a port")),
    port: count(1, 65_535).default(587),
    security: oneOf(["starttls", "tls", "none"]).default("starttls"),
    ...login,
    from: Mailbox,
    to: z.array(Mailbox).min(1, "must name a recipient").max(50),
  }),
  alertmanager: z.strictObject({
    kind: z.literal("alertmanager"),
    name: Name,
    url: Address.refine((url) => !/[?#]/.test(url), "must not have a query or a fragment"),
    ...login,
  }),
};

const { webhook, slack, email, alertmanager } = CHANNEL_SHAPES;

export const ChannelInput = z.discriminatedUnion("kind", [webhook, slack, email, alertmanager]);
export type ChannelInput = z.output<typeof ChannelInput>;

type Of<Kind> = Extract<ChannelInput, { kind: Kind }>;

/** A channel with every secret that it needs. */
export type Channel = Required<Of<"webhook">> | Required<Of<"slack">> | Of<"email"> | Of<"alertmanager">;
export type ChannelOf<Kind extends Channel["kind"]> = Extract<Channel, { kind: Kind }>;
