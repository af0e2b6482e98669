import { loopbackUrl } from "../../cli/system/ports";
import { moveToPresent, withDatabaseIn } from "./support/data-directory";
import { basic, expectWhole } from "./support/expect-whole";
import { test } from "./support/fixtures";
import { RELEASES } from "./support/releases";
import { AGENT_PORTS } from "./support/surroundings";
import { beandeckWith } from "../support/beandeck";
import { expect } from "../support/fixtures";
import { hostForTests, UNDER_POLICY } from "../support/hosts";

for (const release of RELEASES) {
  test(`a backup of release ${release.version} is restored whole`, async ({ newSite, surroundings }) => {
    const recorded = release.json("console.json");
    const site = await newSite({});
    await site.run("restore", release.path("backup.gz"));
    await withDatabaseIn(site.dataDir, (client) => moveToPresent(client, recorded.recordedAt));
    await site.start("serve", "--config", release.path("beandeck.yaml"));
    await expectWhole(site, surroundings, recorded);

    // This opens every stored secret, the TLS client key among them, and fails if one does not open.
    await site.stop();
    expect(await site.run("rotate-key")).toContain("Encrypted 11 secrets");
  });
  test.describe(`the connector of release ${release.version}`, () => {
    const lab = hostForTests({
      host: "eclipselink-5.0",
      connector: true,
      connectorJars: release.path("connector"),
      ...UNDER_POLICY,
    });

    test("is polled, carries out actions, and is read back", async ({ api }) => {
      const listed = async (route) => (await api.get(`/apps/${lab.app}/${route}`)).items;
      const country = async () => (await listed("caches")).find(({ entity }) => entity === "Country");
      const inJvm = (keys, attribute) => lab.askJolokia({ type: "read", mbean: `beandeck:${keys}`, attribute });
      async function applied(action) {
        const { body } = await api.act({ unit: "lab", ...action }, lab.app);
        expect(body.results, JSON.stringify(body)).toMatchObject([{ outcome: "applied" }]);
        return body.results[0];
      }

      for (let read = 0; read < 4; read++) await lab.find("Country", "DE");
      await expect.poll(country).toMatchObject({ hits: 3, misses: 1, entries: 1 });

      expect(await applied({ kind: "cache.configure", entity: "Country", size: 321 })).toMatchObject({
        after: { size: 321 },
      });
      expect(await inJvm('type=Cache,unit="lab",entity="Country"', "Size")).toBe(321);
      await expect.poll(country).toMatchObject({ size: 321 });

      await applied({ kind: "pool.resize", pool: "default", max: 6 });
      expect(await inJvm('type=Pool,unit="lab",name="default"', "Max")).toBe(6);

      await lab.sql("update country set name = 'Deutschland' where id = 'DE'");
      expect(await applied({ kind: "cache.verify", entity: "Country" })).toMatchObject({ stale: ["DE"] });
      await applied({ kind: "cache.refresh", entity: "Country", id: "DE" });
      expect(await lab.find("Country", "DE")).toMatchObject({ name: "Deutschland" });
    });
  });
}

test("the released variables of doctor, rotate-key and the log are still read", async ({ surroundings }) => {
  const agent = (name) => loopbackUrl(AGENT_PORTS[name]);
  const secret = "s".repeat(32);
  const [rotation, logLevel] = await Promise.all([
    beandeckWith({ BEANDECK_SECRET: secret, BEANDECK_NEW_SECRET: secret }, "rotate-key"),
    beandeckWith({ BEANDECK_LOG_LEVEL: "loud" }, "serve"),
    beandeckWith({ BEANDECK_JOLOKIA_PASSWORD: "typed" }, "doctor", agent("shop-1"), "--user", "beandeck"),
    beandeckWith({ BEANDECK_JOLOKIA_TOKEN: "typed" }, "doctor", agent("billing")),
  ]);
  expect(rotation.stderr).toContain("BEANDECK_NEW_SECRET is the current key");
  expect(logLevel.stderr).toContain("BEANDECK_LOG_LEVEL must be one of");
  expect(surroundings.authorizations).toEqual({ "shop-1": basic("typed"), billing: "Bearer typed" });
});
