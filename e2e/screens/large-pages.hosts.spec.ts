import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { summarize } from "../../lib/features/caches/spread";
import { expect, row, test } from "../support/fixtures";

// The demo's own answers, multiplied on their way to the browser. `npm run bench -- page` has the real sizes.

const numbered = (count: number, name: string) =>
  Array.from({ length: count }, (_, index) => `${name}${String(index).padStart(4, "0")}`);

test("a table of 2,000 rows draws few, and still sorts, selects, exports and follows the keyboard", async ({
  page,
  api,
}) => {
  const { items, sources } = await api.get("/apps/shop/caches");
  const entities = numbered(2_000, "Entity");
  let sizeOf = (index: number) => index + 1;
  await page.route(/\/api\/v1\/apps\/shop\/caches(\?|$)/, (route) =>
    route.fulfill({
      json: { sources, items: entities.map((entity, index) => ({ ...items[0], entity, size: sizeOf(index) })) },
    }),
  );
  await page.goto("/apps/shop/caches?sort=size");
  const table = page.getByRole("table", { name: "Caches" });
  const rowOf = (entity: string) => table.getByRole("row").filter({ hasText: entity });
  await expect(table).toHaveAttribute("aria-rowcount", "2001");
  await expect(rowOf("Entity0000")).toHaveAttribute("aria-rowindex", "2");
  expect(await table.getByRole("row").count()).toBeLessThan(50);
  expect((await new AxeBuilder({ page }).include("table").analyze()).violations).toEqual([]);

  await page.getByLabel("Select Entity0015").focus();
  const controlsInRow = 3;
  for (let press = 0; press < 15 * controlsInRow; press++) await page.keyboard.press("Tab");
  await expect(page.getByLabel("Select Entity0030")).toBeFocused();

  sizeOf = (index) => 2_000 - index;
  await expect(rowOf("Entity0030")).toHaveAttribute("aria-rowindex", "1971");
  await expect(page.getByLabel("Select Entity0030")).toBeFocused();
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  await expect(rowOf("Entity0000")).toBeVisible();

  await table.getByRole("button", { name: "Entity", exact: true }).click();
  await page.getByLabel("Select all").check();
  await page.getByLabel("Select Entity0001").uncheck();
  await expect(page.getByRole("toolbar")).toContainText("1,999 selected");

  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "CSV" }).first().click();
  const [, ...lines] = readFileSync(await (await download).path(), "utf8")
    .trim()
    .split(/\r?\n/);
  expect(lines.map((line) => /Entity\d+/.exec(line)?.[0])).toEqual(entities);

  await expect(page).toHaveURL(/caches\?sort=entity$/);
});

test("a cache on 200 nodes shows a spread and its outliers, and every node only on request", async ({ page, api }) => {
  const [review] = (await api.get("/apps/shop/caches?entity=Review")).items;
  const nodes = numbered(200, "pod-").map((node, index) => ({
    ...review.nodes[0],
    ...{ node, stale: null, onTrial: undefined, entries: 100, lookupsPerSecond: 50 },
    hitRate: index === 7 ? 0.2 : 0.8 + (index % 10) / 100,
  }));
  const cache = { ...review, differs: [], nodes };
  let fullAnswers = 0;
  await page.route(/\/api\/v1\/apps\/shop\/caches(\?|$)/, (route) => {
    const wanted = new URL(route.request().url()).searchParams.get("nodes");
    if (!wanted) fullAnswers++;
    return route.fulfill({ json: { sources: [], nodeCount: 200, items: [wanted ? summarize(cache, wanted) : cache] } });
  });

  await page.goto("/apps/shop/caches");
  await expect(row(page, "Caches", "Review")).toContainText("1 outlier");
  await page.goto("/apps/shop/caches/Review");
  await expect(page.getByText(/from 20(\.0)?% to 89(\.0)?%/)).toBeVisible();
  await expect(row(page, "Outliers", "pod-")).toContainText(/pod-0007.*low hit rate/);
  expect(fullAnswers).toBe(0);

  await page.getByRole("button", { name: "Show all 200 nodes" }).click();
  await expect(row(page, "By node", "pod-0000")).toBeVisible();
});

test("an overview of 50 apps puts the worst first, and asks for no app's details until one is named", async ({
  page,
  api,
}) => {
  const shop = (await api.get("/apps")).items.find(({ name }) => name === "shop");
  const nodesOf = (status: string) => numbered(10, "node").map((node) => ({ node, status }));
  const outage = nodesOf("unreachable").map(({ node }) => ({
    ...{ id: node, kind: "node.unreachable", severity: "critical", subject: { node } },
    ...{ title: `${node} is unreachable`, evidence: "Nothing listens." },
  }));
  const found = (findings) => ({ findings, findingCounts: { critical: findings.length, warning: 0, advice: 0 } });
  const items = [
    ...numbered(48, "app").map((name) => ({ ...shop, name, nodes: nodesOf("up"), ...found([]) })),
    { ...shop, nodes: nodesOf("up"), ...found([]) },
    { ...shop, name: "warehouse", nodes: nodesOf("unreachable"), ...found(outage) },
  ];
  await page.route("**/api/v1/apps", (route) => route.fulfill({ json: { items } }));
  const askedAbout = new Set();
  page.on("request", (request) => askedAbout.add(/\/apps\/([^/?]+)/.exec(request.url())?.[1] ?? "the fleet"));

  await page.goto("/");
  await expect(page.getByRole("heading", { name: "50 apps, 490 of 500 nodes up" })).toBeVisible();
  await expect(page.getByRole("table", { name: "Apps" }).getByRole("row").nth(1)).toContainText("warehouse0 of 10 up");
  await expect(page.getByRole("link", { name: "Audit log" })).toBeInViewport();
  const attention = page.getByRole("region", { name: "Needs attention" });
  await expect(attention.getByRole("listitem")).toHaveCount(6);
  await attention.getByRole("button", { name: "Show 4 more" }).click();
  await expect(attention.getByRole("listitem")).toHaveCount(10);

  await page.keyboard.press("ControlOrMeta+k");
  await page.getByRole("combobox", { name: "Go to" }).fill("shop coupon");
  await expect(page.getByRole("option", { name: /^Coupon/ })).toBeVisible();
  expect([...askedAbout].sort()).toEqual(["shop", "the fleet"]);
});
