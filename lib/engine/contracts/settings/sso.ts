import { z } from "zod";
import { Name, text } from "@/lib/base/values/text";
import { oneOf } from "@/lib/base/values/typed-input";
import { ROLES } from "../permission";

export const Apps = z
  .array(Name)
  .max(200)
  .describe("Limits the role to these apps. Empty for all, and the console itself");

export const GroupGrant = z.strictObject({ group: z.string().min(1), role: oneOf(ROLES), apps: Apps.default([]) });
export type GroupGrant = z.output<typeof GroupGrant>;

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

const Issuer = z
  .string()
  .trim()
  .pipe(z.url({ protocol: /^https?$/, error: "must be an address that starts with https://", abort: true }))
  .refine(
    (url) => new URL(url).protocol === "https:" || LOOPBACK.test(new URL(url).hostname),
    "must use https, unless it is on this machine",
  );

export const SsoSettings = z
  .strictObject({
    issuer: Issuer.describe("Exactly as the provider's ID tokens name it"),
    clientId: text(500),
    clientSecret: text(1000),
    name: text(40).default("single sign-on").describe('The sign-in page offers "Continue with" this'),
    scopes: z.array(text(200)).default(["openid", "email", "profile"]),
    groupsClaim: text(200).default("groups").describe("Its name, or its path such as realm_access.roles"),
    groups: z
      .array(GroupGrant)
      .min(1, "must give some group a role")
      .describe("A user has the roles of all their groups"),
  })
  .describe("Single sign-on with OpenID Connect");
export type SsoSettings = z.output<typeof SsoSettings>;
