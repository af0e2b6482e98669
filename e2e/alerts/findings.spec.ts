import { confirmAction, expect, test } from "../support/fixtures";
import { hostForTests } from "../support/hosts";
import { findingsOf } from "../support/lab";

const lab = hostForTests({
  host: "eclipselink-5.0",
  connector: true,
  openAgent: true,
  properties: { "eclipselink.logging.level.sql": "FINE", "eclipselink.tuning": "Safe" },
});

const kindsOf = async (api, app) => (await findingsOf(api, { app })).map(({ kind }) => kind);

test("a healthy app has no finding, and the shop those that it was built to show", async ({ api }) => {
  expect(await kindsOf(api, "auth")).toEqual([]);
  const ofCoupon = async () =>
    (await findingsOf(api, { app: "shop" })).filter(({ subject }) => subject.entity === "Coupon");
  await expect
    .poll(ofCoupon)
    .toEqual(
      expect.arrayContaining([
        expect.objectContaining({ kind: "cache.never-refreshed", severity: "warning" }),
        expect.objectContaining({ kind: "cache.no-version" }),
      ]),
    );
  expect(await kindsOf(api, "shop")).not.toEqual(expect.arrayContaining(["node.unprotected"]));
});

test("a badly set up JVM has its findings, worst first, and one is fixed from its row", async ({ api, page }) => {
  await lab.deposit(1, 5);
  await expect
    .poll(() => kindsOf(api, lab.app), { timeout: 40_000 })
    .toEqual(
      expect.arrayContaining([
        ...["node.unprotected", "unit.safe-tuner", "unit.fine-logging"],
        ...["unit.weaving-off", "unit.statement-caching-off", "unit.batch-writing-off"],
      ]),
    );
  const findings = await findingsOf(api, lab);
  expect(findings.map(({ severity }) => severity).join(" ")).toMatch(/^(warning )+(advice ?)+$/);
  expect(findings.filter(({ action, snippet }) => !action && !snippet)).toEqual([]);

  await page.goto(`/apps/${lab.app}/findings`);
  const logging = page.getByRole("listitem").filter({ hasText: "The unit lab logs sql at FINE" });
  await logging.getByRole("button", { name: "Lower the log level" }).click();
  await confirmAction(page, "Apply", { nodes: "1 of 1 node" });
  await expect(logging).toHaveCount(0);
  lab.clearLog();
  await lab.loadAll("Note");
  expect(lab.log()).not.toContain("SELECT");
});

test("a finding is dismissed only with a reason, which is audited, and can be brought back", async ({ api, page }) => {
  await page.goto(`/apps/${lab.app}/findings`);
  const finding = page.getByRole("listitem").filter({ hasText: "needs no password" });
  await finding.getByRole("button", { name: "Dismiss" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("button", { name: "Dismiss" }).click();
  await expect(dialog).toContainText("Reason: must not be empty");
  await dialog.getByLabel("Reason").fill("Loopback only");
  await dialog.getByRole("button", { name: "Dismiss" }).click();
  // While the dialog is open, no role behind it is found, dismissed or not.
  await expect(dialog).toBeHidden();
  await expect(finding).toHaveCount(0);
  expect(await kindsOf(api, lab.app)).not.toContain("node.unprotected");
  expect((await api.get(`/audit?app=${lab.app}`)).items[0]).toMatchObject({
    kind: "finding.dismiss",
    reason: "Loopback only",
  });

  await page.getByRole("tab", { name: "Dismissed" }).click();
  await expect(finding).toContainText("Loopback only");
  await finding.getByRole("button", { name: "Bring back" }).click();
  await dialog.getByRole("button", { name: "Bring back" }).click();
  await expect.poll(() => kindsOf(api, lab.app)).toContain("node.unprotected");
});
