import { readdirSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "../support/fixtures";

// The screens are listed from the routes, and their tabs from the page, so a new one cannot be left out.

const ROUTES = readdirSync(join(import.meta.dirname, "../../app/(console)"), { recursive: true })
  .filter((file) => file.endsWith("page.tsx"))
  .map((file) => `/${file.replace(/\/?page\.tsx$/, "")}`)
  .sort();

async function addressOf(route, api) {
  const [token] = (await api.get("/apps/auth/tokens?subject=buyer1")).items.concat(
    (await api.get("/apps/auth/tokens")).items,
  );
  const app = /tokens|clients|claim-rules|user$/.test(route) ? "auth" : "shop";
  const values = { app, entity: "Review", client: "storefront", id: token.id };
  return route.replace(/\[(\w+)]/g, (_, name) => values[name]) + (route.endsWith("/user") ? "?name=buyer1" : "");
}

async function loaded(page) {
  await expect(page.getByRole("heading", { level: 1 })).toBeVisible();
  await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
}

async function violations(page, rules?) {
  const axe = new AxeBuilder({ page }).options({ resultTypes: ["violations"], ...(rules && { runOnly: rules }) });
  return (await axe.analyze()).violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map(({ html, any }) => `${id}: ${html.slice(0, 160)} ${any[0]?.message ?? ""}`),
    );
}

/** What responds to a click and is neither in the tab order, nor inside something that is, nor in a group that arrow keys move through. */
function mouseOnly(page) {
  return page.evaluate(() => {
    const reachable =
      "a[href], button, input, select, textarea, summary, label, [tabindex='0'], [role=tree], [role=tablist]";
    const handlesClicks = (element) =>
      Object.entries(element).some(([key, props]) => key.startsWith("__reactProps") && props.onClick);
    return [...document.querySelectorAll("main *")]
      .filter((element) => handlesClicks(element) && !element.closest(reachable) && !element.querySelector(reachable))
      .map((element) => element.outerHTML.slice(0, 120));
  });
}

/** The words in tables that are split over two lines, though they are short enough for a phone. */
function brokenWords(page) {
  return page.evaluate(() =>
    [...document.querySelectorAll("td, td *")]
      .flatMap((element) => [...element.childNodes].filter((node) => node instanceof Text))
      .flatMap((node) =>
        [...node.data.matchAll(/(?<!\S)\w{2,16}(?=[,.]?(\s|$))/g)].flatMap(({ 0: word, index }) => {
          const range = new Range();
          range.setStart(node, index);
          range.setEnd(node, index + word.length);
          return new Set([...range.getClientRects()].map(({ top }) => top)).size > 1 ? [word] : [];
        }),
      ),
  );
}

async function check(page, where) {
  await loaded(page);
  expect.soft(await violations(page), where).toEqual([]);
  expect.soft(await mouseOnly(page), where).toEqual([]);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 390, height: 844 });
  await expect
    .configure({ soft: true })
    .poll(() => page.evaluate(() => document.documentElement.scrollWidth), { message: where })
    .toBe(390);
  expect.soft(await brokenWords(page), `${where}, narrow`).toEqual([]);
  const changing = ["color-contrast", "scrollable-region-focusable", "button-name", "link-name"];
  expect.soft(await violations(page, changing), `${where}, dark and narrow`).toEqual([]);
  await page.emulateMedia({ colorScheme: "light" });
  await page.setViewportSize({ width: 1360, height: 860 });
}

test.beforeEach(({ page }) =>
  // A colour that is halfway from one theme to the other has no contrast to speak of.
  page.addInitScript(() =>
    addEventListener("DOMContentLoaded", () => {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync("* { transition: none !important }");
      document.adoptedStyleSheets = [sheet];
    }),
  ),
);

for (const route of ROUTES) {
  test(`${route} passes axe, needs no mouse and fits a phone`, async ({ page, api }) => {
    await page.goto(await addressOf(route, api));
    await check(page, route);
    for (const tab of (await page.getByRole("tab").all()).slice(1)) {
      await page.getByRole("tab", { selected: true }).focus();
      await page.keyboard.press("ArrowRight");
      await expect(tab).toHaveAttribute("aria-selected", "true");
      await check(page, `${route}, ${await tab.innerText()}`);
    }
  });
}

test("so do the sign-in form, a form, a preview and the command menu", async ({ page }) => {
  await page.goto("/apps/shop/caches");
  await page.getByRole("button", { name: "Configure Review" }).click();
  expect(await violations(page)).toEqual([]);
  await page.getByRole("textbox", { name: "Size" }).fill("200");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("dialog")).toContainText("Nothing has changed yet");
  expect(await violations(page)).toEqual([]);
  await page.keyboard.press("Escape");
  await expect(page.getByRole("button", { name: "Configure Review" })).toBeFocused();
  await page.keyboard.press("ControlOrMeta+k");
  await expect(page.getByRole("option").first()).toBeVisible();
  expect(await violations(page)).toEqual([]);

  await page.context().clearCookies();
  await page.reload();
  await check(page, "sign-in");
});

test("every screen shows that it is loading, and then why it cannot", async ({ page, api }) => {
  let fail;
  await page.route(/\/api\/v1\/(?!me$|stream$)/, async (request) => {
    await fail.promise;
    await request.fulfill({ status: 503, json: { status: 503, title: "Down", detail: "The database is away." } });
  });
  for (const route of ROUTES) {
    fail = {};
    fail.promise = new Promise((resolve) => Object.assign(fail, { resolve }));
    await page.goto(await addressOf(route, api), { waitUntil: "domcontentloaded" });
    await expect.soft(page.getByRole("status", { name: "Loading" }).first(), route).toBeVisible();
    fail.resolve();
    await expect.soft(page.getByText("The database is away.").first(), route).toBeVisible();
  }
});

test("a screen that is read only once can be asked to try again", async ({ page }) => {
  await page.route("**/api/v1/openapi.json", (request) => request.abort(), { times: 1 });
  await page.goto("/reference");
  await page.getByRole("button", { name: "Try again" }).click();
  await expect(page.getByText("/api/v1/apps/{app}/caches", { exact: true }).first()).toBeVisible();
});
