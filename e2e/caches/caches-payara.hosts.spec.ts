import { connectorSuite } from "../suites/connector";
import { stockSuite } from "../suites/stock";
import { expect, test } from "../support/fixtures";
import { UNDER_POLICY } from "../support/hosts";
import { applied, awaitUnits, cacheOf } from "../support/lab";

test.describe("stock Payara", () => stockSuite({ host: "payara", ...UNDER_POLICY }));

test.describe("the connector on Payara", () => {
  const lab = connectorSuite({ host: "payara", ...UNDER_POLICY });

  test("a redeployed application takes the place of the old one", async ({ api }) => {
    test.setTimeout(300_000);
    const beans = async () => (await lab.askJolokia({ type: "search", mbean: "beandeck:*" })).sort();
    await applied(api, lab, { kind: "cache.configure", entity: "Profile", size: 4321, keep: false });
    const before = await beans();

    await lab.redeploy();
    await lab.find("Profile", 3);
    await lab.find("Account", 1, "archive");
    await expect.poll(() => cacheOf(api, lab, "Profile")).toMatchObject({ size: 100, entries: 1, misses: 1 });
    await awaitUnits(api, lab);
    expect(await beans()).toEqual(before);

    await lab.sql("update profile set nickname = 'Redeployed' where id = 3");
    await applied(api, lab, { kind: "cache.refresh", entity: "Profile", id: "3" });
    expect((await lab.find("Profile", 3)).nickname).toBe("Redeployed");
  });
});
