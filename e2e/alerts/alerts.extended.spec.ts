import { Webhook } from "standardwebhooks";
import { expect, row, test } from "../support/fixtures";
import { httpReceiver, SIGNING_KEY, smtpReceiver } from "../support/receivers";

test.afterEach(async ({ api }) => {
  await api.call("DELETE", "/alert-rules/Small pool");
  for (const { id } of (await api.get("/silences")).items) await api.call("DELETE", `/silences/${id}`);
  for (const { name } of (await api.get("/alert-channels")).items) await api.call("DELETE", `/alert-channels/${name}`);
});

test("a real breach fires, reaches a webhook once it answers, is silenced, and resolves", async ({ page, api }) => {
  const hook = await httpReceiver();
  hook.status = 503;
  await api.call("POST", "/alert-channels", { name: "pager", kind: "webhook", url: hook.url, key: SIGNING_KEY });
  const received = () =>
    hook.requests
      .filter(({ status, json }) => status === 200 && json.data.rule === "Small pool")
      .map(({ body, headers }) => new Webhook(SIGNING_KEY).verify(body, headers).type);

  await page.goto("/alerts?tab=rules");
  for (const name of ["Node down", "Notifications broken", "Pool saturated", "Hit rate fallen", "Stale entries"]) {
    await expect(row(page, "Rules", name)).toBeVisible();
  }
  await page.getByRole("button", { name: "Add a rule" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("combobox", { name: "Metric" }).selectOption("pool_max");
  await dialog.getByLabel("Is", { exact: true }).selectOption("below");
  for (const [name, value] of Object.entries({
    Name: "Small pool",
    Bound: "4",
    "Only with labels": "pool=shop, node=shop-1",
    "Fires after": "2s",
    "Resolves after": "0s",
  })) {
    await dialog.getByRole("textbox", { name }).fill(value);
  }
  await dialog.getByRole("button", { name: "Add" }).click();
  await expect(row(page, "Rules", "Small pool")).toContainText("is below 4 for 2s");

  await page.getByRole("tab", { name: "Alerts" }).click();
  const alertIn = (name) => page.getByRole("region", { name }).getByRole("listitem").filter({ hasText: "Small pool" });
  const { body } = await api.act({ kind: "pool.resize", pool: "shop", max: 3, nodes: ["shop-1"] });
  try {
    await expect(alertIn("Firing")).toContainText(/Not sent to pager.*503/);
    await expect(page.getByRole("navigation", { name: "Main" })).toContainText(/Alerts\d+ firing/);
    hook.status = 200;
    await expect(alertIn("Firing")).toContainText("Sent to pager");

    await alertIn("Firing").getByRole("button", { name: "Silence" }).click();
    await dialog.getByLabel("Reason").fill("Shrunk on purpose");
    await dialog.getByRole("button", { name: "Silence" }).click();
    await expect(alertIn("Firing")).toContainText("silence ends");
  } finally {
    await api.act({ kind: "action.revert", id: body.id });
  }
  await expect(alertIn("Recent").first()).toContainText("resolved");
  await expect.poll(received).toEqual(["alert.firing", "alert.resolved"]);
  await hook.close();
});

test("each kind of channel is added in the page, and its test arrives", async ({ page }) => {
  const [http, smtp] = [await httpReceiver(), await smtpReceiver("mail-password")];
  const { host, port, user, password, from, to } = smtp.channel;
  const kinds = {
    webhook: { Address: `${http.url}/hook`, "Signing key": SIGNING_KEY },
    slack: { Address: `${http.url}/services/hidden` },
    alertmanager: { Address: http.url },
    email: { "SMTP server": host, Port: String(port), User: user, Password: password, From: from, To: to[0] },
  };
  await page.goto("/alerts?tab=channels");
  const dialog = page.getByRole("dialog");
  const channel = (kind) => page.getByRole("listitem").filter({ hasText: `My ${kind}` });
  for (const [kind, fields] of Object.entries(kinds)) {
    await page.getByRole("button", { name: "Add a channel" }).click();
    await dialog.getByRole("radio", { name: new RegExp(`^${kind}`) }).check();
    for (const [label, value] of Object.entries({ Name: `My ${kind}`, ...fields })) {
      await dialog.getByLabel(label, { exact: true }).fill(value);
    }
    if (kind === "email") await dialog.getByLabel("Encryption").selectOption("none");
    await dialog.getByRole("button", { name: "Add" }).click();
    await channel(kind).getByRole("button", { name: "Send test" }).click();
    await expect(channel(kind)).toContainText("The test was delivered");
  }
  const tests = http.requests.filter(({ body }) => body.includes("sent this test"));
  expect(tests.map(({ path }) => path)).toEqual(["/hook", "/services/hidden", "/api/v2/alerts"]);
  expect(smtp.mails.map(({ headers }) => headers).join()).toContain(
    "Subject: [TEST] beandeck: The channel My email works",
  );

  http.status = 403;
  await channel("slack").getByRole("button", { name: "Send test" }).click();
  await expect(channel("slack").getByRole("alert")).toContainText("403 Forbidden");
  await Promise.all([http.close(), smtp.close()]);
});
