import { RevocationList } from "../../clients/node/revocation-list";
import { agentClassLoadersIn, detach, keepRequesting, test } from "../support/agent";
import { confirmAction, expect, outcomes, row } from "../support/fixtures";
import { findingsOf } from "../support/lab";
import { BUYER, LOGIN_SECRET, startLoginServer, storeIn } from "../support/login-server";
import { startMysql } from "../support/mysql";
import { tokenId } from "../support/outside";

test.describe.configure({ timeout: 300_000 });

const SCOPE = "orders.read";

const statuses = async (app) => Object.fromEntries((await app.list("tokens")).map(({ id, status }) => [id, status]));

test("the agent revokes by token, user and client on Boot 3 with the default store, and detaches under load", async ({
  api,
  app,
  lifetime,
}) => {
  const server = await startLoginServer({ boot: "3" }, lifetime);
  const cookie = await server.client("jwt").signIn(BUYER);
  const user = await server.client("jwt").codeFlowInSession(cookie, SCOPE);
  const [one, other] = [
    await server.client("opaque").clientCredentials(SCOPE),
    await server.client("opaque").clientCredentials(SCOPE),
  ];

  expect(await app.attach(server.pid())).toContain("Tokens can be listed and revoked");

  await expect
    .poll(() => statuses(app))
    .toMatchObject({ [tokenId(user.refresh_token)]: "active", [tokenId(one.access_token)]: "active" });
  await expect
    .poll(async () => (await app.libraries())["Spring Authorization Server"])
    .toMatchObject({
      status: "managed",
      reason: expect.stringContaining("Claim rules, and the revocation feed"),
    });
  expect((await api.get(`/apps/${app.name}/claim-rules`)).sources).toMatchObject([
    { reading: "unsupported", reason: expect.stringContaining("need the Beandeck starter") },
  ]);
  const active = () => Promise.all([one.access_token, user.refresh_token, other.access_token].map(server.isActive));

  await app.applied({ kind: "token.revoke", tokenId: tokenId(one.access_token) });
  expect(await active()).toEqual([false, true, true]);
  await app.applied({ kind: "token.revoke", subject: "buyer", endSessions: true });
  expect(await active()).toEqual([false, false, true]);
  await expect(server.client("jwt").codeFlowInSession(cookie, SCOPE)).rejects.toThrow("not signed in");
  await app.applied({ kind: "token.revoke", client: "opaque" });

  const load = keepRequesting(() => server.client("jwt").clientCredentials(SCOPE), lifetime);
  await detach(server.pid());
  await app.attach(server.pid());
  await expect
    .poll(async () => (await api.get(`/apps/${app.name}/token-activity`)).traffic?.filter(({ issued }) => issued > 0))
    .toMatchObject([{ client: "jwt", grant: "client_credentials" }]);
  expect(await findingsOf(api, { app: app.name }, "tokens.unrecorded")).toEqual([]);
  await detach(server.pid());

  expect(await load.stop()).toMatchObject({ failures: [] });
  expect(await active()).toEqual([false, false, false]);
  await expect.poll(() => agentClassLoadersIn(server.pid())).toBe(0);
});

test("on MySQL the agent's revocation outlasts restarts, and it creates tables only when an admin agrees", async ({
  page,
  api,
  app,
  lifetime,
}) => {
  const mysql = await startMysql("mysql", lifetime);
  const server = await startLoginServer(
    { boot: "4", properties: storeIn(await mysql.database("login", LOGIN_SECRET)) },
    lifetime,
  );
  const ownTables = () => mysql.sql("show tables like 'beandeck%'", "login");
  const user = await server.client("jwt").codeFlow(BUYER, SCOPE);
  const service = await server.client("opaque").clientCredentials(SCOPE);
  await app.attach(server.pid());

  await page.goto(`/apps/${app.name}/tokens`);
  await expect(row(page, "Tokens", tokenId(service.access_token).slice(0, 8))).toContainText("active");
  await page.getByRole("button", { name: "Find a token" }).click();
  await page.getByLabel("Token", { exact: true }).fill(user.refresh_token);
  await page.getByRole("button", { name: "Find", exact: true }).click();
  await expect(page.getByRole("heading", { name: "Refresh token" })).toBeVisible();
  await app.applied({ kind: "token.revoke", subject: "buyer" });
  await app.remove();
  await server.restart();

  await expect(server.client("jwt").refresh(user.refresh_token)).rejects.toThrow("invalid_grant");
  expect(await ownTables()).toBe("");

  await app.attach(server.pid());
  await page.goto(`/apps/${app.name}/tokens`);
  await page.getByRole("button", { name: "Create the token ledger" }).click();
  await confirmAction(page, "Create", { nodes: "1 of 1 node", confirmWith: app.name });

  await expect(page.getByText("The ledger is in the application's database")).toBeVisible();
  expect((await ownTables()).split("\n")).toHaveLength(6);
  await expect
    .poll(() => statuses(app))
    .toMatchObject({ [tokenId(user.refresh_token)]: "revoked", [tokenId(service.access_token)]: "active" });

  const { access_token } = await server.client("billing").clientCredentials(SCOPE);
  await expect
    .poll(() => findingsOf(api, { app: app.name }, "tokens.store-unreadable"))
    .toMatchObject([{ severity: "critical", subject: { className: "java.lang.Long" } }]);
  expect(await server.isActive(access_token)).toBeUndefined();
});

test("with the starter, a login in Spring Session is ended on both nodes, and each issuer has the feed", async ({
  api,
  app,
  lifetime,
}) => {
  const mysql = await startMysql("mysql", lifetime);
  const properties = {
    ...storeIn(await mysql.database("login", LOGIN_SECRET)),
    "spring.security.oauth2.authorizationserver.multiple-issuers-allowed": "true",
  };
  const first = await startLoginServer({ boot: "4", withStarter: true, properties }, lifetime);
  const second = await startLoginServer({ boot: "4", withStarter: true, properties }, lifetime);
  await app.attach(first.pid(), "--node", "first");
  await app.attach(second.pid(), "--node", "second");
  const issuer = `${second.url}/north`;
  const list = new RevocationList({
    url: `${issuer}/oauth2/revocations`,
    clientId: "jwt",
    clientSecret: `jwt-${LOGIN_SECRET}`,
  });
  lifetime.defer(() => list.close());
  const cookie = await first.client("jwt").signIn(BUYER);
  const { access_token } = await second.client("jwt", issuer).codeFlowInSession(cookie, SCOPE);
  await expect.poll(() => list.check(access_token)).toBe("not-revoked");

  expect(
    outcomes(await api.act({ kind: "token.revoke", subject: "buyer", endSessions: true, nodes: ["first"] }, app.name)),
  ).toEqual({ first: "applied" });

  await expect.poll(() => list.check(access_token)).toBe("revoked");
  await expect(second.client("jwt").codeFlowInSession(cookie, SCOPE)).rejects.toThrow("not signed in");
  expect(await mysql.sql("select count(*) from SPRING_SESSION where PRINCIPAL_NAME = 'buyer'", "login")).toBe("0");
  expect(await second.isActive((await second.client("jwt").codeFlow(BUYER, SCOPE)).access_token)).toBe(true);
  expect(first.log()).not.toContain("WARN");
});
