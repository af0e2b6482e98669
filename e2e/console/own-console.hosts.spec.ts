import { readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { reservePort } from "../../cli/system/ports";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, expect, giveCookie, row, sessionCookie, test } from "../support/fixtures";
import { demo } from "../support/outside";

// A new user's console: `beandeck serve` on an empty data directory, pointed at the demo's JVMs.

test.describe.configure({ mode: "serial" });

/** Markup, quotes, a percent sign and another script must all stay text, in the page and in its address. */
const APP = `<b>100% "магазин"`;

let own;
let cookie;
let api;

test.beforeAll(async () => {
  own = await installation({ BEANDECK_POLL_SECONDS: "1" });
  cookie = await sessionCookie(own.url, signInPrinted(await own.start("serve")));
  api = apiClient(own.url, { cookie });
});
test.afterAll(() => own.remove());
test.beforeEach(({ page }) => giveCookie(page.context(), own.url, cookie));

test("the connection test names each failure, and the JVM is then added", async ({ page }) => {
  const [shop] = demo().shop;
  const { user, password } = demo().jolokia;
  await page.goto(own.url);
  await page.getByRole("button", { name: "Add a JVM" }).click();
  await page.getByRole("button", { name: "Add by Jolokia address" }).click();
  const dialog = page.getByRole("dialog");

  for (const [url, typedPassword, says] of [
    [`127.0.0.1:${await reservePort()}`, password, /Nothing listens at/],
    [shop.jolokia.replace("http:", "https:"), password, /does not speak TLS|does not accept a connection/],
    [`${own.url}/healthz`, password, /redirect|has no Jolokia agent/],
    [shop.jolokia, "wrong", /refused the user name and password/],
    [
      ` ${new URL(shop.jolokia).host} `,
      password,
      /Connected to Jolokia.*6 entities in 2 units.*needs the Beandeck agent or the starter/,
    ],
  ]) {
    await dialog.getByLabel("Jolokia address").fill(url);
    await dialog.getByLabel("User").fill(user);
    await dialog.getByLabel("Password").fill(typedPassword);
    await dialog.getByRole("button", { name: "Test connection" }).click();
    await expect(dialog).toContainText(says);
  }

  await dialog.getByLabel("App", { exact: true }).fill(APP);
  await dialog.getByLabel("Node name").fill("first");
  await dialog.getByRole("button", { name: "Add", exact: true }).click();
  await expect(row(page, `Nodes of ${APP}`, "first")).toContainText("up");
  await page.getByRole("link", { name: "Caches" }).click();
  await page.getByRole("link", { name: "Review" }).click();
  await expect(page.getByRole("navigation", { name: "Breadcrumb" })).toContainText(APP);
  await expect(row(page, "By node", "first")).toContainText("CACHE");
});

test("the Jolokia password is in no answer, and is encrypted in the database", async () => {
  const { password } = demo().jolokia;
  const access = JSON.parse(readFileSync(join(own.dataDir, "postgres", "access.json"), "utf8"));
  const db = new pg.Client({ ...access, host: "127.0.0.1", user: "beandeck", database: "beandeck" });
  await db.connect();
  const { rows } = await db.query('SELECT * FROM "Node"').finally(() => db.end());
  expect(rows).toMatchObject([{ sealedPassword: expect.stringMatching(/^v1\./) }]);
  const everything = JSON.stringify([rows, await api.get("/nodes"), await api.get("/audit")]);
  for (const form of [password, btoa(password)]) expect(everything).not.toContain(form);
});

test("history and the sign-in survive kill -9, and an open page says so and resumes", async ({ page }) => {
  const points = async () => {
    const { from, stepMs, series } = await api.get(
      `/apps/${encodeURIComponent(APP)}/history?series=jvm_threads&range=5m`,
    );
    return series[0].means.flatMap((mean, step) => (mean === null ? [] : [from + step * stepMs]));
  };
  await expect.poll(async () => (await points()).length).toBeGreaterThan(2);
  const before = await points();
  await page.goto(own.url);
  await expect(page.getByText("Live", { exact: true })).toBeVisible();

  await own.stop("SIGKILL");
  await expect(page.getByText("The connection to the console is lost")).toBeVisible();
  expect(await own.start("serve")).not.toContain("Password");

  await expect(page.getByText("Live", { exact: true })).toBeVisible();
  expect(await points()).toEqual(expect.arrayContaining(before));
  await expect.poll(async () => (await points()).at(-1)).toBeGreaterThan(before.at(-1) + 2_000);
});

test("a node is edited, without its password following it to a new address, and removed", async ({ page }) => {
  await page.goto(`${own.url}/nodes`);
  await page.getByRole("button", { name: "Edit first" }).click();
  await page.getByLabel("Jolokia address").fill(demo().shop[1].jolokia);
  await page.getByLabel("Node name").fill("second");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByRole("dialog")).toContainText("never sent to a new address");
  await page.getByLabel("Password").fill(demo().jolokia.password);
  await page.getByRole("button", { name: "Save" }).click();
  await expect(row(page, "Nodes", "second")).toContainText(new RegExp(`up.*${new URL(demo().shop[1].jolokia).port}`));

  await page.getByRole("button", { name: "Remove second" }).click();
  await page.getByLabel("Type second to confirm").fill("second");
  await page.getByRole("button", { name: "Remove", exact: true }).click();
  await expect(page.getByText("No JVM is watched yet")).toBeVisible();
  expect((await api.get("/audit")).items.map(({ kind }) => kind)).toEqual(["node.remove", "node.edit", "node.add"]);
});

test("Ctrl-C stops the console and its database", async () => {
  const { port } = JSON.parse(readFileSync(join(own.dataDir, "postgres", "access.json"), "utf8"));
  expect(await own.stop("SIGINT")).toBe(0);
  await expect(new pg.Client({ host: "127.0.0.1", port }).connect()).rejects.toThrow("ECONNREFUSED");
  await expect(fetch(`${own.url}/healthz`)).rejects.toThrow();
});

test("without Java, the demo starts the console alone and says what to install", async () => {
  const bare = await installation({ PATH: "/nonexistent", JAVA_HOME: "" });
  try {
    const output = await bare.start("demo");
    expect(output).toMatch(/JDK.*Maven/s);
    const { items } = await apiClient(bare.url, { cookie: await sessionCookie(bare.url, signInPrinted(output)) }).get(
      "/apps",
    );
    expect(items).toEqual([]);
  } finally {
    await bare.remove();
  }
});
