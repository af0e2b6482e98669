import { expect, test } from "../support/fixtures";
import { hostForTests } from "../support/hosts";

const lab = hostForTests({ host: "eclipselink-5.0", connector: true, connected: false });

test("a unit appears at its first use, and again after its JVM restarts", async ({ api }) => {
  const entities = async () => (await api.get(`/apps/${lab.app}/caches`)).items.map(({ entity }) => entity);
  expect(await entities()).toEqual([]);

  await lab.find("Account", 1);
  await expect.poll(entities).toContain("Country");

  await lab.restart();
  await expect.poll(entities).toEqual([]);
  await lab.find("Account", 1, "archive");
  await expect.poll(entities).toEqual(["Account"]);
});
