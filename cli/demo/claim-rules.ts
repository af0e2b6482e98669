import type { Rule } from "../../lib/features/tokens/claims/rule";

const USER_ATTRIBUTES = {
  userId: "userId",
  username: "username",
  roles: "roles",
  ssn: "ssn",
  email: "email",
  isPasswordChangeRequired: "passwordChangeRequired",
};

const FOR_SERVICES = { from: "parameter", grants: ["client_credentials"] } satisfies Partial<Rule>;

/** The rules that the demo's authorization server starts with. */
export const DEMO_RULES: Rule[] = [
  ...Object.entries(USER_ATTRIBUTES).map(
    ([claim, attribute]): Rule => ({ claim, from: "user", attribute, grants: ["authorization_code"] }),
  ),
  { ...FOR_SERVICES, claim: "tenant", parameter: "tenant", pattern: "[a-z][a-z0-9-]{0,30}" },
  { ...FOR_SERVICES, claim: "regions", parameter: "region", allowed: ["eu", "us", "apac"] },
];
