import { readFileSync } from "node:fs";
import { join } from "node:path";
import { OLDEST_MAJOR } from "../../cli/database/binaries";
import { installation } from "../support/beandeck";
import { apiClient } from "../support/fixtures";
import { bearer, expect, test } from "./support";

const folder = process.env.BEANDECK_OLDEST_POSTGRES;

test("the demo, a backup and a restore work on the oldest PostgreSQL that is accepted", async ({ servers }) => {
  test.skip(!folder, `BEANDECK_OLDEST_POSTGRES must name the bin folder of PostgreSQL ${OLDEST_MAJOR}`);
  test.setTimeout(300_000);
  const own = await installation({ BEANDECK_POSTGRES: folder });
  servers.lifetime.defer(own.remove);
  const inData = (file) => readFileSync(join(own.dataDir, file), "utf8");
  await own.start("demo");
  expect(Number(inData("postgres/cluster/PG_VERSION"))).toBe(OLDEST_MAJOR);

  const api = apiClient(own.url, bearer(JSON.parse(inData("demo.json")).console.apiToken));
  await expect
    .poll(async () => (await api.get("/apps/shop/notifications")).items, { timeout: 60_000 })
    .toContainEqual(expect.objectContaining({ source: "logical", health: "healthy" }));
  const series = encodeURIComponent('cache_entries{entity="Review",unit="shop"}');
  await expect.poll(async () => (await api.get(`/apps/shop/history?range=1h&series=${series}`)).series).toHaveLength(2);

  const backup = join(servers.directory, "backup.gz");
  await own.run("backup", backup);
  await own.stop();
  expect(await own.run("restore", "--replace", backup)).toContain("Restored");
  expect(inData("logs/postgres.log.1")).not.toMatch(/syntax error|function .* does not exist/);
});
