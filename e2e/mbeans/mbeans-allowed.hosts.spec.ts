import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, confirmAction, expect, giveCookie, sessionCookie, test } from "../support/fixtures";
import { type Host, SECRET, startHost } from "../support/hosts";
import { mbeanPage, readMBean } from "../support/mbeans";

// A console whose owner has allowed the lab's own MBeans, and one secret by name.

const WORKBENCH = "lab:type=Workbench";

let own;
let lab: Host;
let cookie;
let api;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  own = await installation({ BEANDECK_MBEAN_ALLOW: `lab:*#*; beandeck:*#*; ${WORKBENCH}#Password` });
  cookie = await sessionCookie(own.url, signInPrinted(await own.start("serve")));
  api = apiClient(own.url, { cookie });
  lab = await startHost({ host: "eclipselink-4.0", connector: true });
  await api.call("POST", "/nodes", { app: "lab", node: "lab-1", ...lab.jolokia });
});
test.afterAll(() => Promise.all([own?.remove(), lab?.stop()]));
test.beforeEach(({ page }) => Promise.all([giveCookie(page.context(), own.url, cookie), lab.registerMBeans(0)]));

const inJvm = (attribute) =>
  lab.askJolokia({ type: "read", mbean: WORKBENCH, attribute, config: { serializeLong: "string" } });
const write = (attribute, value) => api.act({ kind: "mbean.write", mbean: WORKBENCH, attribute, value }, "lab");
const invoke = (operation, ...args) =>
  api.act({ kind: "mbean.invoke", mbean: WORKBENCH, operation, arguments: args }, "lab");
const revert = ({ body: { id } }) => api.act({ kind: "action.revert", id }, "lab");
const resultOf = async (answer) => (await answer).body.results[0];
const audit = async () => JSON.stringify(await api.get("/audit"));

test("a long past 2^53 is set from the page, and reverted, digit for digit", async ({ page }) => {
  await page.goto(own.url + mbeanPage("lab", WORKBENCH));
  await page.getByRole("button", { name: "Set Big" }).click();
  await page.getByRole("textbox", { name: "Big" }).fill("9223372036854775807");
  await page.getByRole("button", { name: "Preview" }).click();
  await confirmAction(page, "Set", { confirmWith: "lab", nodes: "1 of 1 node" });
  expect(await inJvm("Big")).toBe("9223372036854775807");

  await revert({ body: (await api.get("/audit")).items[0] });
  expect(await inJvm("Big")).toBe("9007199254740993");
});

test("a write counts only when it is read back", async () => {
  for (const [attribute, value] of [
    ["Ratio", 0.1],
    ["Enabled", false],
    ["Label", ""],
    ["Label", null],
    ["Label", "a, b"],
  ]) {
    expect(await resultOf(write(attribute, value))).toMatchObject({ outcome: "applied" });
    expect(await inJvm(attribute)).toBe(value);
  }
  expect(await resultOf(write("Limit", 5000))).toMatchObject({
    outcome: "refused",
    reason: "The node reports Limit 1000 instead of 5000.",
  });
  expect((await resultOf(write("Limit", -1))).reason).toContain("The limit cannot be negative");
  expect((await write("Limit", "many")).body).toMatchObject({
    status: 422,
    detail: expect.stringContaining("whole number"),
  });
  expect((await write("Ticks", 1)).body).toMatchObject({ status: 422, detail: expect.stringContaining("read-only") });
});

test("an overload is invoked from the page, and what it returns is not audited", async ({ page }) => {
  await page.goto(own.url + mbeanPage("lab", WORKBENCH, { tab: "operations" }));
  await page.getByRole("button", { name: "Invoke describe(int)" }).click();
  await page.getByLabel("Argument 1").fill("42");
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(page.getByRole("dialog")).toContainText("Nothing has changed yet");
  expect(await inJvm("Calls")).toBe(0);
  const [shown] = await confirmAction(page, "Invoke", { confirmWith: "lab", nodes: "1 of 1 node" });
  expect(shown).toContain("the number 42");
  expect(await inJvm("Calls")).toBe(1);
  expect((await api.get("/audit")).items[0].results).toMatchObject([{ outcome: "applied", after: { p0: "42" } }]);
  expect(await audit()).not.toContain("the number");
});

test("arguments are checked against the signature before anything is sent", async () => {
  expect(await resultOf(invoke("add", "9007199254740993", 2))).toMatchObject({ returned: "9007199254740995" });
  expect(await resultOf(invoke("join", ["a,b", "c"], true))).toMatchObject({ returned: "a,b c!" });
  expect(await resultOf(invoke("describe(java.lang.String)", 42))).toMatchObject({ returned: "the text 42" });
  expect(await resultOf(invoke("fail"))).toMatchObject({ outcome: "refused", reason: "This operation always fails" });

  for (const [answer, says] of [
    [await invoke("describe", 1), "describe(int) and describe(java.lang.String)"],
    [await invoke("add", 1), "takes 2 arguments, not 1"],
    [await invoke("add", 1, "x"), "p1 must be a whole number"],
  ])
    expect(answer.body).toMatchObject({ status: 422, detail: expect.stringContaining(says) });
  expect(await inJvm("Calls")).toBe(3);
});

test("secrets that are sent or replaced stay out of the audit log, and a mask is never written back", async () => {
  expect(await resultOf(invoke("signIn", "ada", SECRET))).toMatchObject({ returned: true });
  const answers = [await write("Password", `new-${SECRET}`), await write("Url", `jdbc:h2:mem:x;PASSWORD=${SECRET}`)];
  for (const answer of answers) {
    expect(answer.body.results).toMatchObject([{ outcome: "applied" }]);
    expect((await revert(answer)).status).toBe(422);
  }
  expect(await inJvm("Password")).toBe(`new-${SECRET}`);
  expect(JSON.stringify(answers) + (await audit())).not.toContain(SECRET);
});

test("a secret that is allowed is still hidden from all but admins, also in a shared read", async () => {
  const { body } = await api.call("POST", "/users", { email: "operator@example.test", role: "operator" });
  const operator = apiClient(own.url, { cookie: await sessionCookie(own.url, body) });
  const path = `/apps/lab/mbean?name=${WORKBENCH}&shared=true`;
  expect(JSON.stringify(await api.get(path))).toContain(SECRET);
  expect(JSON.stringify(await operator.get(path))).toMatch(/for admins alone/);
});

test("a wildcard does not allow the connector's own operations", async () => {
  const [{ operations }] = (await readMBean(api, "lab", "beandeck:type=Cache,unit=lab,entity=Account")).items;
  expect(operations).not.toEqual([]);
  expect(operations.filter(({ off }) => !off)).toEqual([]);
});

test("a console with a malformed pattern does not start, and names it", async () => {
  const broken = await installation({ BEANDECK_MBEAN_ALLOW: "lab:*" });
  await expect(broken.start("serve").finally(broken.remove)).rejects.toThrow(/BEANDECK_MBEAN_ALLOW: "lab:\*" is not/);
});
