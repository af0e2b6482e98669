import { confirmAction, expect, row, test } from "../support/fixtures";
import { demo, isActive, oauthClient, tokenId } from "../support/outside";

const ONE_NODE = { nodes: "1 of 1 node" };
const obtain = async (format) => (await oauthClient(format).clientCredentials("orders.read")).access_token;

for (const [format, shown] of [
  ["jwt", "JWT"],
  ["opaque", "opaque"],
]) {
  test(`a token in the ${format} format is listed, revoked, and introspects as inactive`, async ({ page, api }) => {
    const client = demo().auth.clients[format].id;
    await page.goto("/apps/auth/tokens");
    await page.getByRole("searchbox").fill(client);
    const [token, bystander] = [await obtain(format), await obtain(format)];
    const listed = row(page, "Tokens", tokenId(token).slice(0, 8));
    for (const text of [client, "client_credentials", "orders.read", shown, "active"])
      await expect(listed).toContainText(text);
    expect(await isActive(token)).toBe(true);

    await listed.getByRole("button", { name: "Revoke" }).click();
    await confirmAction(page, "Revoke", ONE_NODE);
    expect([await isActive(token), await isActive(bystander)]).toEqual([false, true]);
    await expect(listed).toContainText("revoked");

    const seen = [await page.content(), await api.get(`/apps/auth/tokens?client=${client}`), await api.get("/audit")];
    expect(JSON.stringify(seen)).not.toContain(token);
  });
}

test("revoking a user ends their tokens with every client, and their refresh", async ({ page, api }) => {
  const user = demo().auth.users.at(-1);
  await api.act({ kind: "token.revoke", subject: user.username }, "auth");
  const grants = [
    await oauthClient("jwt").codeFlow(user, "orders.read"),
    await oauthClient("opaque").codeFlow(user, "orders.read"),
  ];
  const bystander = await obtain("jwt");

  await page.goto(`/apps/auth/tokens?subject=${user.username}`);
  await page.getByRole("button", { name: "Revoke many" }).click();
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(page.getByRole("dialog")).toContainText("This revokes 4 active tokens");
  await confirmAction(page, "Revoke", { ...ONE_NODE, confirmWith: "auth" });

  for (const { access_token } of grants) expect(await isActive(access_token)).toBe(false);
  await expect(oauthClient("jwt").refresh(grants[0].refresh_token)).rejects.toThrow("invalid_grant");
  expect(await isActive(bystander)).toBe(true);
});

test("revoking a client spares other clients, and a client is not taken for a user", async ({ api }) => {
  const client = demo().auth.clients.opaque.id;
  const [token, bystander] = [await obtain("opaque"), await obtain("jwt")];
  const mistaken = await api.act({ kind: "token.revoke", subject: client }, "auth");
  expect(mistaken).toMatchObject({ status: 404, body: { detail: expect.stringContaining("A client has that name") } });
  expect(await isActive(token)).toBe(true);

  await api.act({ kind: "token.revoke", client }, "auth");
  expect([await isActive(token), await isActive(bystander)]).toEqual([false, true]);
});

test("pages follow one another with no token missed or repeated", async ({ page, api }) => {
  const client = demo().auth.clients.jwt.id;
  for (let count = 0; count < 27; count++) await obtain("jwt");
  const all = (await api.get(`/apps/auth/tokens?client=${client}&limit=500`)).items.map(({ id }) => id);

  const paged = [];
  let cursor = "";
  do {
    const { items, nextCursor } = await api.get(`/apps/auth/tokens?client=${client}&limit=7&cursor=${cursor}`);
    paged.push(...items.map(({ id }) => id));
    cursor = nextCursor;
  } while (cursor);
  expect(paged).toEqual(all);

  await page.goto(`/apps/auth/tokens?client=${client}`);
  await page.getByRole("button", { name: "Older" }).click();
  await expect(row(page, "Tokens", all[25].slice(0, 8))).toBeVisible();
});
