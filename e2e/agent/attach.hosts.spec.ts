import { readFileSync } from "node:fs";
import { agentJar } from "../../cli/build/agent";
import { reservePort } from "../../cli/system/ports";
import { agentClassLoadersIn, detach, keepRequesting, test } from "../support/agent";
import { beandeck, beandeckWith, installation, signInPrinted } from "../support/beandeck";
import { startBookshop } from "../support/bookshop";
import { apiClient, confirmAction, expect, row, sessionCookie } from "../support/fixtures";
import { startHost } from "../support/hosts";
import { jcmd } from "../support/jcmd";

// Applications that contain nothing of Beandeck, from attaching to detaching. Their own answers are the proof.

test.setTimeout(600_000);

const ONE_NODE = { nodes: "1 of 1 node" };
const OURS = /beandeck|jolokia/i;

async function resizeCache(page, app, entity, size) {
  await page.goto(`/apps/${app.name}/caches`);
  await page
    .getByRole("button", { name: `Configure ${entity}`, exact: true })
    .first()
    .click();
  await page.getByRole("textbox", { name: "Size" }).fill(String(size));
  await page.keyboard.press("Enter");
  await confirmAction(page, "Apply", ONE_NODE);
}

async function resizePool(page, app, pool, max) {
  await page.goto(`/apps/${app.name}/pools`);
  await page.getByRole("button", { name: `Resize ${pool}` }).click();
  await page.getByLabel("Maximum").fill(String(max));
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Resize", ONE_NODE);
}

async function catchAndRefresh(page, app, entity, id) {
  await app.applied({ kind: "cache.verify", entity });
  await page.goto(`/apps/${app.name}/caches/${entity}?tab=staleness`);
  await expect(row(page, /stale/i, id)).toBeVisible();
  await page.getByRole("button", { name: "Refresh", exact: true }).click();
  await page.getByRole("textbox", { name: "Id" }).fill(id);
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Refresh", ONE_NODE);
}

/** Serial collections clear soft references at once with this, so that what is left is really held. */
const CLEARS_SOFT_REFERENCES = "-XX:SoftRefLRUPolicyMSPerMB=0";

async function attachAndDetachUnderLoad(app, pid, request, lifetime) {
  const load = keepRequesting(request, lifetime);
  for (let round = 0; round < 2; round++) {
    await app.attach(pid);
    await detach(pid);
  }
  const { answered, failures } = await load.stop();
  expect(failures).toEqual([]);
  expect(answered).toBeGreaterThan(100);
  expect(await app.nodes()).toEqual([]);
  expect(await jcmd(pid, "Thread.print")).not.toMatch(/^"[^"]*beandeck/m);
  await expect.poll(() => agentClassLoadersIn(pid)).toBe(0);
}

test("Spring Boot 3 with Hibernate 6 and Ehcache", async ({ page, app, lifetime }) => {
  const environment = { JOLOKIA_PASSWORD: "another agent's", JOLOKIA_USER: "other" };
  const shop = await startBookshop({ boot: "3", environment, flags: [CLEARS_SOFT_REFERENCES] }, lifetime);
  expect(await shop.missesAmong(10)).toBe(10);
  const [mbeans, startUpLog] = [await shop.mbeans(), shop.log()];
  expect(await app.attach(shop.pid)).toMatch(/Hibernate 6\.6\S+ +managed.*has joined/s);
  const [{ url }] = await app.nodes();

  await test.step("the app's page lists its libraries", async () => {
    await page.goto(`/apps/${app.name}`);
    for (const library of [/^Hibernate.*6\.6/, /^HikariCP.*6\./, /^Ehcache.*3\./]) {
      await expect(row(page, "Libraries", library)).toContainText("Managed");
    }
  });

  await test.step("hits and misses are those of the application, whose statistics stay as they are", async () => {
    expect([await shop.missesAmong(40), await shop.missesAmong(40)]).toEqual([30, 0]);
    const figures = { hits: 50, misses: 30, entries: 40, size: 100, expiryMs: 3_600_000 };
    await expect.poll(() => app.cache("Book")).toMatchObject(figures);
    const ehcacheHits = await shop.ehcacheHits();
    await app.applied({ kind: "cache.verify", entity: "Book" });
    await page.goto(`/apps/${app.name}/caches`);
    await expect(row(page, "Caches", "Book")).toContainText(/\d%/);
    expect(await shop.ehcacheHits()).toBe(ehcacheHits);
    expect(await app.list("findings")).toEqual([]);
  });

  await test.step("a cache is resized", async () => {
    await shop.missesAmong(300);
    expect(await shop.missesAmong(300)).toBeGreaterThanOrEqual(200);
    await resizeCache(page, app, "Book", 500);
    await shop.missesAmong(300);
    expect(await shop.missesAmong(300)).toBe(0);
  });

  await test.step("every pool is listed, and one is resized", async () => {
    expect(await app.pools()).toEqual({
      ...{ main: 10, writer: 3, reader: 4, "behind-lazy": 5, "no-candidate": 7, "in-a-field": 2, "in-a-static": 3 },
      ...{ "shard:1": 2, 'orders, "EU" / 100% ü*': 6, twin: 8, "twin #2": 9 },
    });
    await resizePool(page, app, "shard:1", 5);
    expect(await shop.connectionsLentBy("shard:1")).toBe(5);
    await app.applied({ kind: "pool.resize", pool: 'orders, "EU" / 100% ü*', max: 1 });
    expect(await shop.connectionsLentBy('orders, "EU" / 100% ü*')).toBe(1);
  });

  await test.step("a stale entity is caught and refreshed", async () => {
    await shop.sql("update book set title = 'Corrected' where id = 277");
    expect(await shop.title(277)).toBe("Book 277");
    await catchAndRefresh(page, app, "Book", "277");
    expect(await shop.title(277)).toBe("Corrected");
  });

  await test.step("detaching leaves the settings, and nothing else", async () => {
    expect(await detach(shop.pid)).toContain(`was removed from ${app.name}`);
    expect((await shop.mbeans()).sort()).toEqual(mbeans.sort());
    await expect(fetch(url)).rejects.toThrow();
    expect([await shop.missesAmong(300), await shop.connectionsLentBy("shard:1")]).toEqual([0, 5]);
    expect(await detach(shop.pid)).toContain("has no Beandeck agent");
  });

  await attachAndDetachUnderLoad(app, shop.pid, (turn) => shop.title((turn % 1000) + 1), lifetime);
  expect(shop.log().slice(startUpLog.length)).not.toMatch(/WARN|ERROR|Exception/);
});

test("EclipseLink on Payara", async ({ page, app, lifetime }) => {
  const options = { host: "payara", connector: false, agent: "none", flags: [CLEARS_SOFT_REFERENCES] } as const;
  const lab = await startHost(options, lifetime);
  await lab.find("Profile", 1);
  expect(await app.attach(lab.pid())).toMatch(/EclipseLink 4\S+ +managed.*Payara connection pools +\S* +read-only/s);

  await test.step("hits and misses are those of the application", async () => {
    for (const id of [1, 2, 3, 2, 3]) await lab.find("Profile", id);
    await expect.poll(() => app.cache("Profile")).toMatchObject({ connector: true, hits: 3, misses: 2, entries: 3 });
    await page.goto(`/apps/${app.name}/caches`);
    await expect(row(page, "Caches", "Profile").getByRole("cell", { name: "2", exact: true })).toBeVisible();
  });

  await test.step("the pool of its web.xml is listed, and the server's unused one is not", async () => {
    await lab.holdConnections("Invoices", 4);
    const invoices = { name: "java:app/jdbc/Invoices", max: 3, active: 3, waiting: 1 };
    await expect.poll(() => app.list("pools")).toContainEqual(expect.objectContaining(invoices));
    expect(await app.pools()).not.toHaveProperty("H2Pool");
    await lab.releaseConnections();
  });

  await test.step("a stale entity is caught and refreshed", async () => {
    const name = async () => (await lab.find("Country", "FR")).name;
    const old = await name();
    await lab.sql("update country set name = 'Corrected' where id = 'FR'");
    expect(await name()).toBe(old);
    await catchAndRefresh(page, app, "Country", "FR");
    expect(await name()).toBe("Corrected");
  });

  await test.step("a cache is resized", async () => {
    const account = { kind: "cache.configure", unit: "archive", entity: "Account" };
    await app.applied({ ...account, type: "CACHE", size: 20 });
    await lab.loadAll("Account", "archive");
    const cached = await lab.find("Account", 1, "archive");
    await lab.loadAll("Account", "archive");
    await lab.sql("update archived_account set owner = 'Changed'");
    expect(await lab.find("Account", 1, "archive")).toEqual(cached);
    await app.applied({ ...account, size: 2 });
    for (const id of [2, 3, 4]) await lab.find("Account", id, "archive");
    expect(await lab.find("Account", 1, "archive")).toMatchObject({ owner: "Changed" });
  });

  await test.step("a pool that the WAR starts later is found and resized", async () => {
    await lab.holdConnections("reports", 1);
    await expect.poll(app.pools).toMatchObject({ reports: 2 });
    await resizePool(page, app, "reports", 4);
    await lab.holdConnections("reports", 4);
    await expect.poll(lab.connections).toEqual({ held: 4, waiting: 1 });
    await lab.releaseConnections();
  });

  await test.step("a redeployed WAR is watched again", async () => {
    await lab.redeploy();
    await expect.poll(() => app.cache("Profile")).toMatchObject({ connector: true, hits: 0, misses: 0 });
  });

  await detach(lab.pid());
  await attachAndDetachUnderLoad(app, lab.pid(), (turn) => lab.find("Account", (turn % 300) + 1), lifetime);
});

test("an attach that fails leaves nothing in the JVM or in the console", async ({ api, app, lifetime }) => {
  const shop = await startBookshop({ boot: "4" }, lifetime);
  const picky = await installation({ BEANDECK_ALLOWED_TARGETS: "127.0.0.9" });
  lifetime.defer(picky.remove);
  const pickyApi = apiClient(picky.url, {
    cookie: await sessionCookie(picky.url, signInPrinted(await picky.start("serve"))),
  });
  const { token } = (await pickyApi.call("POST", "/api-tokens", { name: "attach", role: "registrar" })).body;

  for (const [variables, options, says] of [
    [{ BEANDECK_TOKEN: "wrong" }, [], "valid API token"],
    [{ BEANDECK_TOKEN: token, BEANDECK_URL: `127.0.0.1:${await reservePort()}` }, [], "did not answer"],
    [
      { BEANDECK_TOKEN: token, BEANDECK_URL: picky.url },
      ["--port", String(await reservePort())],
      "The console cannot reach the agent",
    ],
    [{}, ["--node", "a/b"], "must not hold a slash"],
    [{}, ["--agent", "package.json"], "is not the jar"],
    [{}, ["--port", new URL(shop.url).port], "cannot listen on port"],
    [{}, ["--policy", import.meta.filename], "policy cannot be read"],
  ]) {
    const { code, stderr } = await beandeckWith(variables, "attach", String(shop.pid), "--app", app.name, ...options);
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining(says) });
    expect([...(await shop.mbeans()), ...(await shop.threads())].filter((name) => OURS.test(name))).toEqual([]);
  }
  expect([await app.nodes(), (await pickyApi.get("/nodes")).items]).toEqual([[], []]);

  // Jolokia's jar is what this option took in the first release.
  await app.attach(shop.pid, "--agent", "jvm/samples/target/jolokia-agent.jar");
  expect(await beandeck("doctor", String(shop.pid))).toMatch(/Libraries.*✓ Hibernate 7\S+ +managed.*11 pools/s);
  const [{ url }] = await app.nodes();
  expect((await api.call("DELETE", "/registrations", { url })).status).toBe(409);

  async function detachWithoutConsole() {
    expect(await beandeckWith({ BEANDECK_TOKEN: "wrong" }, "detach", String(shop.pid))).toMatchObject({ code: 1 });
    expect(await app.nodes()).toHaveLength(1);
  }

  await test.step("attaching again keeps the names, and detaching again removes a node that was left", async () => {
    await beandeckWith({ BEANDECK_NODE: "renamed" }, "attach", String(shop.pid));
    expect(await beandeck("attach", String(shop.pid))).toContain(`renamed has joined ${app.name}`);
    expect((await beandeckWith({}, "attach", String(shop.pid), "--app", "other")).stderr).toContain("in another app");
    await detachWithoutConsole();
    expect(await detach(shop.pid)).toContain(`renamed was removed from ${app.name}`);
    await app.attach(shop.pid, "--port", new URL(url).port);
  });

  await test.step("another app's JVM takes the address of one that has ended", async () => {
    await detachWithoutConsole();
    await beandeck("attach", String(shop.pid), "--app", `${app.name}-next`, "--port", new URL(url).port);
    expect(await app.nodes()).toEqual([]);
    await detach(shop.pid);
  });
});

test("Add a JVM leads with the agent, and offers its jar", async ({ page }) => {
  await page.goto("/nodes");
  await page.getByRole("button", { name: "Add a JVM" }).click();
  await expect(page.getByRole("figure", { name: "the command" })).toContainText("beandeck attach");
  const downloading = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download beandeck-agent.jar" }).click();
  expect(readFileSync(await (await downloading).path()).equals(readFileSync(agentJar))).toBe(true);
});
