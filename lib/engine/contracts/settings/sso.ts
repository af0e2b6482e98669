import { z } from "zod";
import { Name, text } from "@/lib/base/values/text";
import { oneOf } from "@/lib/base/values/typed-input";
import { ROLES } from "../permission";

export const Apps = z
  .array(Name)
  .max(200)
  .describe("Limits the role to these apps. Empty for all, and the console itself");

export const GroupGrant = z
  .strictObject({
    group: z.string().min(1).optional(),
    email: z
      .string()
      .toLowerCase()
      .regex(/^[^\s@]+@[^\s@]+$/, "must be an e-mail address")
      .refine((email) => !email.includes("*"), "cannot have a wildcard. For everyone at a domain, use domain")
      .optional()
      .describe("In place of a group: the user with this verified address"),
    domain: z
      .string()
      .toLowerCase()
      .regex(/^[a-zA-Z\d.-]+$/, "must be a domain such as example.com")
      .optional()
      .describe("In place of a group: everyone with a verified address at exactly this domain"),
    role: oneOf(ROLES),
    apps: Apps.default([]),
  })
  .refine(
    ({ group, email, domain }) => [group, email, domain].filter(Boolean).length === 1,
    "must have exactly one of group, email and domain",
  );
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
    clientAuthentication: oneOf(["client_secret_basic", "client_secret_post"])
      .default("client_secret_basic")
      .describe("How the secret is sent. Google needs client_secret_post"),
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
