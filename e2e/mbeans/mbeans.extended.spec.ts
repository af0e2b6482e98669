import { confirmAction, expect, giveCookie, ON_BOTH, outcomes, test } from "../support/fixtures";
import { hostForTests, SECRET } from "../support/hosts";
import { mbeanPage, readEveryMBean, readMBean } from "../support/mbeans";
import { jolokia, onEachShop } from "../support/outside";

// The MBean browser as it is shipped, with nothing allowed beyond what is known to be harmless.

const WORKBENCH = "lab:type=Workbench";
const MEMORY = "java.lang:type=Memory";

const lab = hostForTests({ host: "eclipselink-5.0", connector: false });
test.beforeAll(() => lab.registerMBeans(5000));

const attribute = (page, name) => page.getByRole("listitem", { name, exact: true });

test("one of 5,000 MBeans is found and opened by keyboard, and the address keeps it", async ({ page }) => {
  await page.goto(`/apps/${lab.app}`);
  await page
    .getByRole("link", { name: "MBeans" })
    .and(page.locator(`[href*="${lab.app}"]`))
    .click();
  const search = page.getByRole("searchbox", { name: "Search MBeans" });
  await search.fill("crowd item");
  await expect(page.getByText(/^5,000 of 5,0\d\d MBeans/)).toBeVisible();
  expect(await page.getByRole("treeitem").count()).toBeLessThan(60);

  for (const key of ["Tab", "End", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await expect(attribute(page, "Number")).toContainText("4998");

  await page.reload();
  await expect(search).toHaveValue("crowd item");
  await expect(page.getByRole("treeitem", { name: "item-4998", selected: true })).toBeInViewport();
  await search.fill("");
  await expect(page.getByRole("treeitem", { name: "item-4998", selected: true })).toBeInViewport();
  await page.getByRole("tree").focus();
  for (const key of ["ArrowLeft", "ArrowLeft"]) await page.keyboard.press(key);
  await expect(page.getByRole("treeitem", { name: /^49 /, expanded: false })).toBeVisible();
});

test("values of every shape are shown exactly, and one that fails costs only itself", async ({ page }) => {
  await page.goto(mbeanPage(lab.app, WORKBENCH));
  await expect(attribute(page, "Big")).toContainText("9007199254740993");
  await expect(attribute(page, "Sizes")).toContainText("9007199254740993");
  await expect(attribute(page, "Label")).toContainText("<b>plain</b>");
  await expect(attribute(page, "Shelf").getByRole("definition")).toContainText(["top"]);
  await expect(page.getByRole("table", { name: "Shelves" }).getByRole("row")).toContainText([/items/, /top/, /bottom/]);
  await expect(attribute(page, "Broken")).toContainText("This attribute always fails");
  await expect(attribute(page, "Password")).toContainText("Off. It may hold a secret");
  await expect(page.getByText("BEANDECK_MBEAN_ALLOW")).toBeVisible();

  await page.setViewportSize({ width: 390, height: 800 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("no name and no value gives the secret away, and a session is still reached", async ({ api }) => {
  const [session] = await lab.askJolokia<string[]>({ type: "search", mbean: "TopLink:Name=Session(*_lab_url*)" });
  expect(session).toContain(SECRET);

  const beans = await readEveryMBean(api, lab.app);
  expect(beans.filter(({ items }) => items?.length !== 1)).toEqual([]);
  const getSize = { kind: "mbean.invoke", operation: "getMaxSizeForPool", arguments: ["default"] };
  const answers = [
    await api.act({ ...getSize, mbean: "TopLink:Name=Session(lab)" }, lab.app),
    await api.act({ ...getSize, mbean: session }, lab.app),
  ];
  expect(answers).toMatchObject([{ body: { results: [{ outcome: "applied", returned: 4 }] } }, { status: 404 }]);
  expect(JSON.stringify([beans, answers, await api.get("/audit")])).not.toContain(SECRET);
});

test("what is not known to be harmless is off, and the refusal says how to allow it", async ({ page, api }) => {
  for (const action of [
    { kind: "mbean.write", mbean: WORKBENCH, attribute: "Limit", value: 11 },
    { kind: "mbean.invoke", mbean: WORKBENCH, operation: "add", arguments: [1, 2] },
    { kind: "mbean.invoke", mbean: "com.sun.management:type=DiagnosticCommand", operation: "vmSystemProperties" },
    { kind: "mbean.invoke", mbean: "TopLink:Name=Session(lab)", operation: "getObjectsInIdentityMap" },
  ]) {
    const detail = expect.stringMatching(/is off\..* add .*#\w+ to BEANDECK_MBEAN_ALLOW/);
    expect(await api.act(action, lab.app)).toMatchObject({ status: 422, body: { detail } });
  }
  expect(await lab.askJolokia({ type: "read", mbean: WORKBENCH, attribute: ["Limit", "Calls"] })).toEqual({
    Limit: 10,
    Calls: 0,
  });

  await page.goto(mbeanPage(lab.app, WORKBENCH, { tab: "operations" }));
  await expect(page.getByRole("button", { name: "Invoke reset()" })).toBeDisabled();
  await expect(page.getByText(`${WORKBENCH}#add`)).toBeVisible();
});

test("a harmless attribute is set on every node and put back, by an admin alone", async ({
  page,
  api,
  userWithRole,
}) => {
  const mbean = "java.lang:type=Threading";
  const flag = "ThreadContentionMonitoringEnabled";
  const inJvms = () => onEachShop((node) => jolokia(node, { type: "read", mbean, attribute: flag }));
  for (const role of ["viewer", "operator"]) {
    const user = await userWithRole(role);
    expect((await user.api.act({ kind: "mbean.write", mbean, attribute: flag, value: true })).status).toBe(403);
    expect((await user.api.act({ kind: "mbean.invoke", mbean: MEMORY, operation: "gc" })).status).toBe(403);
    expect((await readMBean(user.api, "shop", mbean)).items).toHaveLength(2);
  }
  expect(await inJvms()).toEqual([false, false]);

  await page.goto(mbeanPage("shop", mbean));
  await page.getByRole("button", { name: `Set ${flag}` }).click();
  await page.getByRole("dialog").getByRole("combobox").selectOption("true");
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Set", { confirmWith: "shop" });
  expect(await inJvms()).toEqual([true, true]);

  const [{ id }] = (await api.get("/audit")).items;
  expect(outcomes(await api.act({ kind: "action.revert", id }))).toEqual(ON_BOTH);
  expect(await inJvms()).toEqual([false, false]);
});

test("an operator pins a number inside a composite, and it is charted for every node", async ({
  page,
  baseURL,
  api,
  userWithRole,
}) => {
  const operator = await userWithRole("operator");
  await giveCookie(page.context(), baseURL, operator.cookie);
  await page.goto(mbeanPage("shop", MEMORY));
  await page.getByRole("button", { name: "Pin HeapMemoryUsage.used" }).click();
  await page.getByRole("button", { name: /^Pinned/ }).click();
  const chart = page.getByRole("region", { name: "HeapMemoryUsage.used" });
  await expect(chart.locator("path.recharts-line-curve")).toHaveCount(2);

  await chart.getByRole("button", { name: "Unpin" }).click();
  await expect(page.getByText("Choose an MBean")).toBeVisible();
  expect((await api.get("/audit")).items.slice(0, 2)).toMatchObject([
    { kind: "mbean.unpin", actor: operator.email },
    { kind: "mbean.pin", actor: operator.email },
  ]);
});

test("pins are numbers that hold no secret, bounded in number, and outlast a restart", async ({ api }) => {
  const pins = `/apps/${lab.app}/pins`;
  const pin = async (mbean, attribute, path = []) => (await api.call("POST", pins, { mbean, attribute, path })).status;
  expect(await pin(WORKBENCH, "Label")).toBe(422);
  expect(await pin(WORKBENCH, "Broken")).toBe(422);
  expect(await pin("java.lang:type=Runtime", "SystemProperties", ["lab.port"])).toBe(422);
  expect(await pin(WORKBENCH, "Nothing")).toBe(404);
  expect(await pin("lab:*", "Limit")).toBe(400);

  expect(await pin("TopLink:Name=Session(lab)", "NumberOfObjectsInAllIdentityMaps")).toBe(201);
  expect(await pin("TopLink:Name=Session(lab)", "NumberOfObjectsInAllIdentityMaps")).toBe(409);
  const item = (number) => `lab.crowd:name=item-00${number},shelf=00,type=Item`;
  for (let number = 10; number < 33; number++) expect(await pin(item(number), "Number")).toBe(201);
  expect(await pin(item(33), "Number")).toBe(409);

  await lab.restart();
  await lab.loadAll("Country");
  await expect
    .poll(async () => (await api.get(pins)).items.slice(0, 2).map(({ nodes }) => nodes[0]))
    .toMatchObject([{ value: 7 }, { value: null, reason: expect.stringContaining("There is no MBean") }]);
});
