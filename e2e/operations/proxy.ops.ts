import { readFileSync } from "node:fs";
import { join } from "node:path";
import { reservePort } from "../../cli/system/ports";
import { installation, signInPrinted } from "../support/beandeck";
import { confirmAction, row } from "../support/fixtures";
import { startNginx } from "./nginx";
import { expect, test } from "./support";

test.use({ ignoreHTTPSErrors: true });

test("behind nginx with TLS, an admin signs in, sees live updates and acts, and the log is JSON without secrets", async ({
  demo,
  servers,
  page,
}) => {
  const port = await reservePort();
  const url = `https://localhost:${port}`;
  const own = await installation({ BEANDECK_URL: url, BEANDECK_LOG_FORMAT: "json", BEANDECK_POLL_SECONDS: "1" });
  servers.lifetime.defer(own.remove);
  await own.start("serve");
  await startNginx(port, own.url, servers.lifetime);
  const admin = signInPrinted(await own.run("reset-password"));

  await page.goto(url);
  await page.getByLabel("E-mail").fill(admin.email);
  await page.getByLabel("Password").fill(admin.password);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByRole("button", { name: "Add a JVM" })).toBeVisible();
  const cookies = await page.context().cookies();
  // The session's, and the one that marks a known browser.
  expect(cookies).toMatchObject(Array(2).fill({ secure: true, httpOnly: true }));

  // A proxy that buffered would hold these few bytes back for minutes.
  await page.evaluate(
    () =>
      new Promise((opened) => {
        window.stream = new EventSource("/api/v1/stream");
        window.stream.addEventListener("changed", ({ data }) => Object.assign(window, { changed: data }));
        window.stream.addEventListener("heartbeat", opened);
      }),
  );
  const node = { app: "shop", node: "first", url: demo.shop[0].jolokia, ...demo.jolokia };
  expect((await page.request.post(`${url}/api/v1/nodes`, { data: node })).status()).toBe(201);
  await expect.poll(() => page.evaluate(() => window.changed)).toContain("shop");
  await expect(row(page, "Nodes of shop", "first")).toContainText("up");

  await page.goto(`${url}/apps/shop/caches/Coupon`);
  await page.getByRole("button", { name: "Configure" }).click();
  await page.getByRole("textbox", { name: "Expiry" }).fill("10m");
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Apply", { nodes: "1 of 1 node" });
  const { items } = await (await page.request.get(`${url}/api/v1/audit`)).json();
  expect(items.map(({ kind }) => kind)).toEqual(["cache.configure", "node.add", "user.password"]);
  expect(items[2]).toMatchObject({
    actor: expect.stringContaining("(command line)"),
    results: [{ outcome: "applied" }],
  });

  // Losing the database makes the console, Next.js and the command each complain in their own way.
  const inData = (name) => readFileSync(join(own.dataDir, name), "utf8");
  process.kill(Number.parseInt(inData("postgres/cluster/postmaster.pid"), 10), "SIGQUIT");
  await page.request.get(url);
  await expect.poll(own.output).toContain("PostgreSQL stopped");
  await expect.poll(async () => (await page.request.get(`${url}/healthz`)).status()).toBe(200);
  await own.stop();
  const entries = own
    .output()
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(entries).toContainEqual({ level: "info", time: expect.any(String), url: own.url, msg: "Beandeck is ready" });
  expect(
    entries
      .filter(({ level }) => level === "error")
      .map(({ msg }) => msg)
      .join(),
  ).toContain("PostgreSQL stopped");
  const databasePassword = JSON.parse(inData("postgres/access.json")).password;
  const fromCookies = cookies.map(({ value }) => value.split(".")[0]);
  for (const secret of [
    admin.password,
    demo.jolokia.password,
    inData("secret.key").trim(),
    databasePassword,
    ...fromCookies,
  ]) {
    expect(own.output()).not.toContain(secret);
  }
  expect(own.output()).not.toMatch(/Password +\S/);
});
