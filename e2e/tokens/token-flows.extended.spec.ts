import * as openid from "openid-client";
import { confirmAction, expect, row, test } from "../support/fixtures";
import { beginCodeFlow, discover, ordersStatus, signIn } from "../support/oidc";
import { demo, tokenId } from "../support/outside";

const ONE_NODE = { nodes: "1 of 1 node" };
const guest = () => demo().auth.users.at(-1);

const GUEST_CLAIMS = {
  userId: "u-1006",
  username: "guest1",
  roles: ["BUYER"],
  ssn: "000-00-1006",
  email: "guest1@example.test",
  isPasswordChangeRequired: false,
};

for (const format of ["jwt", "opaque"]) {
  test(`openid-client signs in, refreshes and is revoked, with ${format} tokens`, async ({ page, browser }) => {
    const client = await discover(demo().auth.clients[format]);
    const user = await browser.newPage();
    const flow = await beginCodeFlow(user, client);
    await signIn(user, guest());
    const first = await flow.finish();
    await user.close();
    expect(first.claims()).toMatchObject(GUEST_CLAIMS);
    expect(await openid.tokenIntrospection(client, first.access_token)).toMatchObject({
      active: true,
      ...GUEST_CLAIMS,
    });

    const second = await openid.refreshTokenGrant(client, first.refresh_token);
    expect(await openid.tokenIntrospection(client, second.access_token)).toMatchObject({
      active: true,
      ...GUEST_CLAIMS,
    });
    expect(await ordersStatus(second.access_token)).toEqual([200, 200]);
    expect(await ordersStatus(first.access_token)).toEqual(format === "jwt" ? [200, 200] : [401, 401]);

    const requests = [];
    page.on("request", (request) => requests.push(request.url(), request.postData()));
    await page.goto("/apps/auth/tokens");
    await page.getByRole("button", { name: "Find a token" }).click();
    await page.getByLabel("Token", { exact: true }).fill(`Bearer ${second.access_token}`);
    await page.getByRole("button", { name: "Find", exact: true }).click();
    await expect(row(page, "Family", tokenId(first.access_token).slice(0, 8))).toContainText("replaced");
    await expect(row(page, "Family", /code.*used/)).toBeVisible();
    await page.getByRole("button", { name: "Revoke the family" }).click();
    await page.getByRole("button", { name: "Preview" }).click();
    await confirmAction(page, "Revoke", ONE_NODE);
    expect(requests.join()).not.toContain(second.access_token);

    expect((await openid.tokenIntrospection(client, second.access_token)).active).toBe(false);
    await expect(openid.refreshTokenGrant(client, second.refresh_token)).rejects.toMatchObject({
      error: "invalid_grant",
    });
    for (const { access_token } of [first, second])
      await expect.poll(() => ordersStatus(access_token)).toEqual([401, 401]);
  });

  test(`allowed parameters of client credentials become claims of ${format} tokens`, async () => {
    const client = await discover(demo().auth.clients[format]);
    const claimsFor = async (parameters) => {
      const { access_token } = await openid.clientCredentialsGrant(client, new URLSearchParams(parameters));
      const { tenant, regions, email } = await openid.tokenIntrospection(client, access_token);
      return { tenant, regions, email };
    };
    expect(await claimsFor("tenant=acme-7&region=eu&region=moon&region=us")).toEqual({
      tenant: "acme-7",
      regions: ["eu", "us"],
    });
    expect(await claimsFor("tenant=<b>&region=moon&email=x")).toEqual({});
  });
}

test("a user can still sign out after the client has revoked its refresh token", async ({ page }) => {
  const client = await discover(demo().auth.clients.jwt);
  const flow = await beginCodeFlow(page, client);
  await signIn(page, guest());
  const { refresh_token, id_token } = await flow.finish();
  await openid.tokenRevocation(client, refresh_token);
  expect((await openid.tokenIntrospection(client, id_token)).active).toBe(false);

  await page.goto(openid.buildEndSessionUrl(client, { id_token_hint: id_token }).href);
  await beginCodeFlow(page, client);
  await expect(page.getByRole("button", { name: "Sign in" })).toBeVisible();
});

test("a reload signs a user back in, unless the login is ended and the consent withdrawn too", async ({
  page,
  browser,
  api,
}) => {
  const client = await discover(demo().auth.consentClient);
  const user = await browser.newPage();
  const flow = await beginCodeFlow(user, client);
  await signIn(user, guest());
  await user.getByRole("checkbox").check();
  await user.getByRole("button", { name: "Submit Consent" }).click();
  await flow.finish();

  await api.act({ kind: "token.revoke", subject: guest().username }, "auth");
  const silently = await (await beginCodeFlow(user, client)).finish();
  expect((await openid.tokenIntrospection(client, silently.access_token)).active).toBe(true);

  await page.goto(`/apps/auth/user?name=${guest().username}`);
  await expect(row(page, "Consents", "demo-consent")).toContainText("orders.read");
  await expect(row(page, "Login sessions", "auth-1").first()).toBeVisible();
  await page.getByRole("button", { name: "Revoke all" }).click();
  await page.getByLabel("End login sessions too").check();
  await page.getByLabel("Withdraw consent too").check();
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(page.getByRole("dialog")).toContainText(/consents\s*1 → 0/);
  await confirmAction(page, "Revoke", { ...ONE_NODE, confirmWith: "auth" });
  await expect(page.getByText("Not signed in")).toBeVisible();

  await beginCodeFlow(user, client);
  await signIn(user, guest());
  await expect(user.getByRole("button", { name: "Submit Consent" })).toBeVisible();
  await user.close();
});
