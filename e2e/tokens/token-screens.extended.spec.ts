import { AWKWARD } from "../support/awkward";
import { confirmAction, expect, row, test } from "../support/fixtures";
import { ordersStatus } from "../support/oidc";
import { demo, isActive, oauthClient, tokenId } from "../support/outside";

const ONE_NODE = { nodes: "1 of 1 node" };
const obtain = async (format, scope = "orders.read") =>
  (await oauthClient(format).clientCredentials(scope)).access_token;
const claimsOf = (jwt) => JSON.parse(Buffer.from(jwt.split(".")[1], "base64url").toString());

test("tokens are found by scope, grant, format and time", async ({ page, api }) => {
  const issuedFrom = new Date().toISOString();
  const [read, write] = [await obtain("jwt"), await obtain("opaque", "orders.write")];
  const found = async (query) =>
    (await api.get(`/apps/auth/tokens?${new URLSearchParams({ q: "demo-", issuedFrom, ...query })}`)).items.map(
      ({ id }) => id,
    );
  expect(await found({ scope: "orders.write" })).toEqual([tokenId(write)]);
  expect(await found({ scope: "orders" })).toEqual([]);
  expect(await found({ format: "jwt", grant: "client_credentials" })).toEqual([tokenId(read)]);
  expect(await found({ grant: "refresh_token" })).toEqual([]);
  expect(await found({ issuedBefore: issuedFrom })).toEqual([]);
  expect((await api.call("GET", "/apps/auth/tokens?issuedFrom=2026-01-01T10:00")).body.detail).toContain(
    "with its zone",
  );

  await page.goto(`/apps/auth/tokens?q=demo-&issuedFrom=${issuedFrom}`);
  await page.getByRole("button", { name: "More filters" }).click();
  await page.getByLabel("Scope").fill("orders.write");
  await page.getByRole("button", { name: "Filter", exact: true }).click();
  await expect(row(page, "Tokens", tokenId(read).slice(0, 8))).toBeHidden();
  await expect(row(page, "Tokens", tokenId(write).slice(0, 8))).toBeVisible();

  expect(await found({ q: " DEMO-Jw " })).toEqual([tokenId(read)]);
  expect(await found({ q: tokenId(write).toUpperCase() })).toEqual([tokenId(write)]);

  const sent = [];
  page.on("request", (request) => sent.push(request.url(), request.postData()));
  page.on("framenavigated", (frame) => sent.push(frame.url()));
  await page.getByRole("searchbox").fill(`"access_token":"${read}"`);
  await expect(page).toHaveURL(new RegExp(`/tokens/${tokenId(read)}$`));
  await page.goBack();
  await page.getByRole("button", { name: "Find a token" }).click();
  await page.getByRole("dialog").getByLabel("Token").fill(`curl -d token=${write} -u demo`);
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(new RegExp(`/tokens/${tokenId(write)}$`));
  for (const token of [read, write]) expect(sent.join()).not.toContain(token.slice(-20));
});

test("personal claims stay masked until an admin reveals one, on the record", async ({ page, api, userWithRole }) => {
  const { access_token } = await oauthClient("opaque").codeFlow(demo().auth.users.at(-1), "orders.read");
  const id = tokenId(access_token);
  await page.goto(`/apps/auth/tokens/${id}`);
  await expect(page.getByRole("region", { name: "Claims" })).toContainText("u-1006");
  expect(JSON.stringify([await page.content(), await api.get(`/apps/auth/tokens/${id}`)])).not.toMatch(
    /000-00|guest1@/,
  );

  await page.getByRole("button", { name: "Reveal ssn" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Reveal" }).click();
  await expect(page.getByRole("figure", { name: "the value" })).toContainText("000-00-1006");
  const { items } = await api.get("/audit?kind=token.reveal");
  expect(items[0].title).toBe(`Reveal the claim ssn of the token ${id.slice(0, 8)}`);
  expect(items[0].results).toMatchObject([{ before: { subject: "guest1" }, after: { subject: "guest1" } }]);
  expect(JSON.stringify(items)).not.toContain("000-00");
  const operator = await userWithRole("operator");
  expect((await operator.api.act({ kind: "token.reveal", tokenId: id, claim: "ssn" }, "auth")).status).toBe(403);
});

test("everything before a time is revoked, and both shop nodes show as caught up", async ({ page, api }) => {
  const early = await obtain("jwt");
  await expect.poll(() => ordersStatus(early)).toEqual([200, 200]);
  const issuedBefore = new Date().toISOString();
  const late = await obtain("jwt");
  const future = await api.act({ kind: "token.revoke", issuedBefore: "2999-01-01T00:00:00Z" }, "auth");
  expect(future).toMatchObject({ status: 400, body: { detail: expect.stringContaining("future") } });

  const { body } = await api.act({ kind: "token.revoke", issuedBefore, reason: "The signing key leaked" }, "auth");
  expect(body.results).toMatchObject([{ outcome: "applied", after: { active: 0 } }]);
  await expect.poll(() => ordersStatus(early)).toEqual([401, 401]);
  expect([await isActive(early), await isActive(late), await ordersStatus(late)]).toEqual([false, true, [200, 200]]);
  await page.goto("/apps/auth/tokens?tab=servers");
  await expect(row(page, "Resource servers", "caught up")).toHaveCount(2);
});

test("the feed needs a client's secret, and names a JWT by the hash of its signed part", async ({ api }) => {
  const { url, clients } = demo().auth;
  const ask = (query, secret = clients.jwt.secret) =>
    fetch(`${url}/oauth2/revocations?name=test&${query}`, {
      headers: { authorization: `Basic ${btoa(`${clients.jwt.id}:${secret}`)}` },
    });
  const { cursor } = await (await ask("")).json();
  expect([
    (await ask("", "wrong")).status,
    (await fetch(`${url}/oauth2/revocations`)).status,
    (await ask("wait=soon")).status,
  ]).toEqual([401, 401, 400]);

  const token = await obtain("jwt");
  const [waiting, waitingForGroups] = ["", "&grouped=true"].map((more) => ask(`cursor=${cursor}&wait=30${more}`));
  await api.act({ kind: "token.revoke", tokenId: tokenId(token) }, "auth");
  const page = await (await waiting).json();
  expect(page.revoked).toEqual([{ hash: tokenId(token.slice(0, token.lastIndexOf("."))), exp: expect.any(Number) }]);
  const [{ hash, exp }] = page.revoked;
  expect((await (await waitingForGroups).json()).revoked).toEqual([{ hashes: hash, exp }]);
  expect(await (await ask(`cursor=${page.cursor}&wait=1`)).json()).toEqual({ cursor: page.cursor, revoked: [] });
});

test("a client's page shows what it may have, and failures and lookups are charted", async ({ page, api }) => {
  await expect(oauthClient("jwt").refresh("made-up")).rejects.toThrow("invalid_grant");
  await expect(oauthClient("jwt").codeFlow({ username: "nobody", password: "x" }, "orders.read")).rejects.toThrow();
  await expect
    .poll(
      async () =>
        (await api.get("/apps/auth/token-activity")).traffic.find(
          ({ client, grant }) => client === "demo-jwt" && grant === "refresh_token",
        )?.failed,
    )
    .toBeGreaterThan(0);
  const series = encodeURIComponent('user_lookups_unknown_total{directory="directoryUsers"}');
  await expect
    .poll(async () => Math.max(...(await api.get(`/apps/auth/history?range=5m&series=${series}`)).series[0].peaks))
    .toBeGreaterThan(0);

  await page.goto("/apps/auth/tokens?tab=activity");
  for (const name of ["Issued/min", "Active", "Revoked/min", "Failed requests", "Lookup time", "Failed lookups"])
    await expect(page.getByRole("region", { name }).getByRole("application")).toBeVisible();
  await page.getByRole("radio", { name: "By grant" }).click();
  await expect(page.getByRole("region", { name: "Issued/min" })).toContainText("client_credentials");

  await page.getByRole("link", { name: "Clients" }).click();
  await page.getByRole("link", { name: "demo-opaque" }).click();
  await expect(page.getByRole("region", { name: "Is given" })).toContainText(/opaque.*For 5m.*For 1h, reused/s);
  await expect(page.getByRole("region", { name: "May ask for" })).toContainText("openid orders.read orders.write");
  expect(JSON.stringify(await api.get("/apps/auth/clients"))).not.toMatch(/secret"/i);
});

test("a rule is previewed, saved, applied to new tokens, and rolled back", async ({ page, api }) => {
  const [{ version }] = (await api.get("/apps/auth/claim-rules")).items;
  const dialog = page.getByRole("dialog");
  await page.goto("/apps/auth/claim-rules");
  await page.getByRole("button", { name: "Add a rule" }).click();
  await dialog.getByLabel("Claim", { exact: true }).fill("sub");
  await dialog.getByRole("radio", { name: /^constant/ }).check();
  await dialog.getByLabel("Value", { exact: true }).fill('["gold", 7]');
  await dialog.getByLabel("Clients").fill("demo-jwt");
  await dialog.getByRole("button", { name: "Add" }).click();
  await expect(dialog.getByRole("alert")).toContainText("sub is reserved");
  await dialog.getByLabel("Claim", { exact: true }).fill("tier");
  await dialog.getByRole("button", { name: "Add" }).click();
  await expect(dialog).toBeHidden();

  await page.getByLabel("Client", { exact: true }).selectOption("demo-jwt");
  await page.getByLabel("Grant", { exact: true }).selectOption("authorization_code");
  await page.getByLabel("User", { exact: true }).fill("manager1");
  await page.getByRole("button", { name: "Preview" }).click();
  const previewed = page.getByRole("region", { name: "Resulting claims" });
  await expect(previewed).toContainText(/\["MANAGER"\].*ssn\s*personal, masked.*tier\s*\["gold",7\]/s);
  expect(claimsOf(await obtain("jwt")).tier).toBeUndefined();

  await page.getByRole("link", { name: "Clients" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Clients");
  await page.getByRole("link", { name: "Claim rules" }).click();
  await expect(row(page, "Rules", "tier")).toBeVisible();
  await page.reload();
  await expect(page.getByRole("region", { name: "Unsaved changes" })).toContainText(/added\s*tier/);

  await page.getByRole("button", { name: "Save" }).click();
  await expect(dialog).toContainText('Adds tier: ["gold",7], in tokens for demo-jwt.');
  await confirmAction(page, "Save", ONE_NODE);
  await expect(page.getByText("unsaved draft")).toBeHidden();
  expect(claimsOf(await obtain("jwt")).tier).toEqual(["gold", 7]);
  const overwriting = await api.act({ kind: "claim-rules.set", rules: [], basedOn: version }, "auth");
  expect(overwriting.body.results).toMatchObject([
    { outcome: "refused", reason: expect.stringContaining("Someone else") },
  ]);

  await page.getByRole("button", { name: `Version ${version}`, exact: true }).click();
  await expect(row(page, `Rules of version ${version}`, "userId")).toBeVisible();
  await expect(row(page, `Rules of version ${version}`, "tier")).toBeHidden();
  await dialog.getByRole("button", { name: `Roll back to version ${version}`, exact: true }).click();
  await expect(dialog).toContainText("Removes tier:");
  await confirmAction(page, "Roll back", ONE_NODE);
  expect(claimsOf(await obtain("jwt")).tier).toBeUndefined();
  await expect(row(page, "Rules", "tier")).toBeHidden();
});

test("a refresh is previewed with the claims of a real one, and what cannot be is refused or warned of", async ({
  api,
}) => {
  const user = demo().auth.users.at(-1);
  const [{ versions }] = (await api.get("/apps/auth/claim-rules")).items;
  const sample = { rules: versions[0].rules, client: "demo-jwt", user: user.username };
  const preview = async (more) =>
    (await api.call("POST", "/apps/auth/claim-rules/preview", { ...sample, ...more })).body;
  const { refresh_token } = await oauthClient("jwt").codeFlow(user, "orders.read");
  const { iss, jti, nbf, ...real } = claimsOf((await oauthClient("jwt").refresh(refresh_token)).access_token);

  const { claims, warnings } = await preview({ grant: "refresh_token" });
  expect([claims.map(({ name }) => name).sort(), warnings]).toEqual([Object.keys(real).sort(), []]);
  expect((await preview({ grant: "client_credentials", tokenType: "id" })).detail).toContain("never gives an ID token");

  const rules = [{ claim: "tier", from: "constant", value: 1, clients: ["Demo-JWT"], grants: ["password"] }];
  const { body } = await api.act({ kind: "claim-rules.set", rules, dryRun: true }, "auth");
  expect(body.results[0].risks).toEqual([
    expect.stringContaining('Did you mean "demo-jwt"?'),
    expect.stringContaining('"password"'),
  ]);

  const revoking = await api.act({ kind: "token.revoke", subject: ` ${user.username} `, dryRun: true }, "auth");
  const listed = await api.get(`/apps/auth/tokens?subject=${user.username}&status=active&limit=500`);
  expect(revoking.body.results[0].before).toEqual({ active: listed.items.length, stillAccepted: expect.any(Number) });
});

test("a name that nothing is on record for has no user's page", async ({ page }) => {
  await page.goto("/apps/auth/user?name=nobody");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("User not found");
});

test("a claim that holds markup, SQL and other scripts reaches the token and the page unchanged", async ({
  page,
  api,
}) => {
  const [{ version, versions }] = (await api.get("/apps/auth/claim-rules")).items;
  const { rules } = versions.find((saved) => saved.version === version);
  const added = { claim: "motto", from: "constant", value: AWKWARD, clients: [demo().auth.clients.jwt.id] };
  expect((await api.act({ kind: "claim-rules.set", rules: [...rules, added] }, "auth")).status).toBe(200);
  const token = await obtain("jwt");
  await api.act({ kind: "claim-rules.set", version }, "auth");
  expect(claimsOf(token).motto).toBe(AWKWARD);

  await page.goto(`/apps/auth/tokens/${tokenId(token)}`);
  await expect(page.getByRole("region", { name: "Claims" })).toContainText("<marquee>'); DROP TABLE t; -- 100%_");
  await expect(page.locator("marquee")).toHaveCount(0);
  for (const query of [{ subject: AWKWARD }, { client: AWKWARD }, { q: "%" }, { q: "_" }, { scope: "%" }]) {
    expect((await api.get(`/apps/auth/tokens?${new URLSearchParams(query)}`)).items, JSON.stringify(query)).toEqual([]);
  }
});
