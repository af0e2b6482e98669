import { Lifetime } from "../../cli/system/lifetime";
import { type AuthNode, type AuthSite, startAuthSite } from "../support/auth-cluster";
import { AWKWARD } from "../support/awkward";
import { apiClient, confirmAction, expect, outcomes, row, test } from "../support/fixtures";
import { demo } from "../support/outside";

test.describe.configure({ mode: "serial", timeout: 300_000 });

const APP = "auth-posix";
const lifetime = new Lifetime();

let site: AuthSite;
let auth: AuthNode;

test.beforeAll(async () => {
  test.setTimeout(300_000);
  site = await startAuthSite(lifetime);
  // From Java 18 on, only this property makes the default charset follow the locale.
  const ascii = { LC_ALL: "POSIX", JAVA_TOOL_OPTIONS: "-Dfile.encoding=US-ASCII" };
  auth = await site.prepareAuth("auth", await site.database("auth"), ascii);
  await auth.start();
  const api = apiClient(demo().console.url, { authorization: `Bearer ${demo().console.apiToken}` });
  const { body } = await api.call("POST", "/nodes", { app: APP, node: "auth", ...auth.jolokia });
  lifetime.defer(() => api.call("DELETE", `/nodes/${body.id}`, {}));
  await expect.poll(async () => (await api.get(`/apps/${APP}/token-activity`)).ledgers).toHaveLength(1);
});

test.afterAll(() => lifetime.end());

test("text reaches a JVM whose default charset is ASCII, and comes back, unchanged", async ({ api }) => {
  const rules = [{ claim: "city", from: "constant", value: `Zürich ${AWKWARD}` }];
  expect(outcomes(await api.act({ kind: "claim-rules.set", rules }, APP))).toEqual({ auth: "applied" });

  const { access_token } = await site.client(auth, "jwt").clientCredentials("orders.read");
  expect((await site.introspect(auth, access_token)).city).toBe(rules[0].value);
  expect((await api.get(`/apps/${APP}/claim-rules`)).items[0].versions[0].rules).toEqual(rules);
});

test("while the server is down a user's logins are unknown, and a draft waits for it", async ({ page }) => {
  await page.goto(`/apps/${APP}/claim-rules`);
  await page.getByRole("button", { name: "Remove city" }).click();
  await auth.stop();
  await expect(page.getByText("Your draft is kept in this browser")).toBeVisible();

  await page.goto(`/apps/${APP}/user?name=buyer`);
  for (const name of ["Login sessions", "Consents"])
    await expect(page.getByRole("region", { name })).toContainText(/Unknown\s*No node has answered/);

  await page.goto(`/apps/${APP}/claim-rules`);
  await auth.start();
  await expect(page.getByRole("region", { name: "Unsaved changes" })).toContainText(/removed\s*city/);
  await page.getByRole("button", { name: "Save" }).click();
  await confirmAction(page, "Save", { nodes: "1 of 1 node" });
  await expect(row(page, "Versions", "Version 2")).toContainText("in force");
});
