import { beforeAll, expect, test } from "vitest";
import { startKeycloak } from "@/e2e/support/keycloak";
import { CONSOLE, cookiesOf, signInRig } from "@/e2e/support/sign-in-rig";

const rig = signInRig();
const PASSWORD = "a test's password";
const client = { clientId: "bean-deck.console", clientSecret: "a secret_with+%&:signs" };
let issuer: string;

const user = (username, more) => ({
  ...{ username, firstName: username, lastName: "Test", email: `${username}@example.test`, enabled: true },
  credentials: [{ type: "password", value: PASSWORD }],
  ...more,
});

beforeAll(async () => {
  const mapper = (protocolMapper, config) => ({
    name: protocolMapper,
    protocol: "openid-connect",
    protocolMapper,
    config,
  });
  const protocolMappers = [
    mapper("oidc-group-membership-mapper", { "claim.name": "groups", "full.path": "true", "id.token.claim": "true" }),
    mapper("oidc-usermodel-realm-role-mapper", {
      "claim.name": "realm_access.roles",
      multivalued: "true",
      "userinfo.token.claim": "true",
      "id.token.claim": "false",
    }),
  ];
  const redirectUris = [`${CONSOLE}/api/auth/sso/callback`];
  const realm = {
    realm: "staff",
    enabled: true,
    groups: [{ name: "platform" }],
    roles: { realm: [{ name: "on-call" }] },
    clients: [{ clientId: client.clientId, secret: client.clientSecret, redirectUris, protocolMappers }],
    users: [
      user("ann", { groups: ["/platform"], realmRoles: ["on-call"] }),
      user("bob", { emailVerified: true }),
      user("eve", { emailVerified: false }),
    ],
  };
  issuer = await startKeycloak(realm, rig.lifetime);
}, 600_000);

/** Fills in Keycloak's own form. */
const as = (username) => async (authorization) => {
  const page = await fetch(authorization);
  const [, action] = /<form [^>]*action="([^"]+)"/.exec(await page.text());
  const answer = await fetch(action.replaceAll("&amp;", "&"), {
    method: "POST",
    redirect: "manual",
    headers: { cookie: cookiesOf(page) },
    body: new URLSearchParams({ username, password: PASSWORD }),
  });
  return answer.headers.get("location");
};

const groups = [
  { group: "/platform", role: "admin" },
  { group: "on-call", role: "operator" },
  { domain: "example.test", role: "viewer" },
];

test.each(["client_secret_basic", "client_secret_post"])(
  "a group gives its role, with %s",
  async (clientAuthentication) => {
    expect(await rig.signOn({ issuer, ...client, clientAuthentication, groups }, as("ann"))).toEqual(["admin"]);
  },
);

test("realm roles are read from the user info", async () => {
  const sso = { issuer, ...client, groupsClaim: "realm_access.roles", groups };
  expect(await rig.signOn(sso, as("ann"))).toEqual(["operator"]);
});

test("a domain gives its role only once Keycloak has verified the address", async () => {
  expect(await rig.signOn({ issuer, ...client, groups }, as("bob"))).toEqual(["viewer"]);
  expect(await rig.signOn({ issuer, ...client, groups }, as("eve"))).toBe("no-role");
});
