import { clusterIn, copyFiles, loadDatabase, moveToPresent, withReleasedPostgres } from "./support/data-directory";
import { expectWhole } from "./support/expect-whole";
import { test } from "./support/fixtures";
import { describeMBeans } from "./support/mbeans";
import { missingFrom } from "./support/missing";
import { RELEASES } from "./support/releases";
import { expect } from "../support/fixtures";
import { demo } from "../support/outside";

for (const release of RELEASES) {
  test(`the data directory of release ${release.version} opens whole, with its configuration file`, async ({
    newSite,
    surroundings,
  }) => {
    const recorded = release.json("console.json");
    const site = await newSite({ BEANDECK_CONFIG: release.path("beandeck.yaml"), BEANDECK_LOG_FORMAT: "json" });
    copyFiles(release, site.dataDir);
    await withReleasedPostgres(release, site.dataDir, async (client) => {
      expect((await client.query("SELECT user, current_database() AS database")).rows).toEqual([
        { user: "beandeck", database: "beandeck" },
      ]);
      await loadDatabase(release, client);
      await moveToPresent(client, recorded.recordedAt);
    });
    expect(await site.start("serve")).toContain('"Beandeck is ready"');
    expect(clusterIn(site.dataDir)).toEqual(clusterIn(release.path("data-directory")));
    await expectWhole(site, surroundings, recorded);
  });

  test(`the MBeans of release ${release.version} keep their names, attributes and operations`, async () => {
    expect(missingFrom(await describeMBeans(demo()), release.json("mbeans.json"))).toEqual([]);
  });
}
