import { expect, test } from "../support/fixtures";
import { cacheInJvm, onEachShop } from "../support/outside";

const review = { kind: "cache.configure", entity: "Review" };

const CASES = [
  [{ ...review, size: -5 }, 400, "size: must be a whole number from 1 to 10,000,000"],
  [{ ...review, size: 0 }, 400, "size: must be a whole number"],
  [{ ...review, size: 1.5 }, 400, "size: must be a whole number"],
  [{ ...review, size: "5.000" }, 400, '"5.000" is not a whole number'],
  [{ ...review, type: "HUGE" }, 400, '"HUGE" is not one of FULL'],
  [{ ...review, expiry: "10" }, 400, "needs a unit"],
  [{ ...review, expiry: -1 }, 400, "expiry: must be from 1 ms"],
  [{ ...review, sise: 500 }, 400, '"sise"'],
  [review, 400, "Give a type, a size or an expiry"],
  [{ ...review, size: 500, nodes: ["shop-9"] }, 400, '"shop-9" is not among shop-1 and shop-2'],
  [{ ...review, size: 500, nodes: [] }, 400, "must name a node"],
  [{ ...review, size: 500, dryRun: "yes" }, 400, "dryRun"],
  [{ ...review, size: 500, reason: "a\u0000b" }, 400, "NUL"],
  [{ ...review, entity: "Reviw", size: 500 }, 404, 'There is no entity "Reviw". The node has Coupon'],
  [{ ...review, unit: "nope", size: 500 }, 404, 'no persistence unit "nope"'],
  [{ kind: "cache.refresh", entity: "Coupon" }, 400, "id:"],
  [{ kind: "cache.refresh", entity: "Coupon", id: "seven" }, 422, "seven"],
  [{ kind: "cache.refresh", entity: "Coupon", id: 2 ** 60 }, 400, "id:"],
  [{ kind: "cache.invalidate", entity: "Coupon", id: "" }, 400, "must not be empty"],
  [{ kind: "pool.resize", pool: "shop", min: 9, max: 3 }, 400, "min: must not be above the maximum"],
  [{ kind: "pool.resize", pool: "shop", min: 900 }, 422, "above the pool's maximum"],
  [{ kind: "pool.resize", pool: "deep", max: 3 }, 404, 'no pool "deep"'],
  [{ kind: "token.revoke" }, 400, "exactly one"],
  [{ kind: "token.revoke", tokenId: "eyJhbGciOi.secret" }, 400, "not the token itself"],
  [{ kind: "token.revoke", client: "storefront" }, 422, "No token ledger"],
  [{ kind: "cache.explode" }, 400, '"cache.explode" is unknown'],
];

test("bad input gets a 4xx that names the cause, and changes nothing", async ({ api }) => {
  const audit = await api.get("/audit");
  for (const [action, status, cause] of CASES) {
    expect.soft(await api.act(action), JSON.stringify(action)).toMatchObject({
      status,
      type: "application/problem+json",
      body: { detail: expect.stringContaining(cause) },
    });
  }
  expect((await api.act({ ...review, size: 500 }, "nowhere")).status).toBe(404);
  expect(await api.get("/audit")).toEqual(audit);
  expect(await onEachShop((node) => cacheInJvm(node, "Review"))).toMatchObject([{ Size: 100 }, { Size: 100 }]);
});

test("the form shows the refusal, and keeps what was typed", async ({ page }) => {
  await page.goto("/apps/shop/caches/Review");
  await page.getByRole("button", { name: "Configure" }).click();
  const size = page.getByRole("textbox", { name: "Size" });
  await size.fill("-5");
  await page.getByRole("button", { name: "Preview" }).click();
  await expect(page.getByRole("dialog").getByRole("alert")).toHaveText("Size: must not be negative.");
  await expect(size).toHaveValue("-5");
  await expect(size).toHaveAttribute("aria-invalid", "true");
});

test("an id may have spaces or quotes around it, or be a Java literal", async ({ api }) => {
  for (const id of [" 1 ", "1L", '"1"']) {
    const { body } = await api.act({ kind: "cache.refresh", entity: " Product ", id });
    expect(body.results, id).toMatchObject([{ outcome: "applied" }, { outcome: "applied" }]);
  }
  expect((await api.act({ kind: "cache.refresh", entity: "Product", id: " one " })).body.detail).toContain(
    "does not fit",
  );
});
