import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { withConnection } from "../../../cli/database/connect";
import { embeddedUrl } from "../../../cli/database/embedded";
import { runningDemo } from "../../../cli/demo/control";
import { createProgram } from "../../../cli/main";
import { inProject, projectRoot, projectVersion } from "../../../cli/project";
import { type Lifetime, runTask } from "../../../cli/system/lifetime";
import { scratchDirectory } from "../../../cli/system/scratch";
import { unpack } from "../../../lib/engine/readings/packing";
import { actions } from "../../../lib/server/features";
import { readConfig } from "../../../lib/services/config/read";
import { installation, signInPrinted } from "../../support/beandeck";
import { apiClient, sessionCookie } from "../../support/fixtures";
import { readAnswers, readHistoryPeaks, storedPartOf } from "./answers";
import { describeCommands } from "./command-line";
import { fillConsole } from "./fill-console";
import { describeMBeans } from "./mbeans";
import { release } from "./releases";
import { SECRETS, startSurroundings } from "./surroundings";

// Records the fixtures of the release that is checked out. See the README.

const { version, path } = release(projectVersion());
const VARIABLES = { JOLOKIA_PASSWORD: SECRETS.agent };
const LASTING_FILES = ["secret.key", "postgres/access.json", "postgres/cluster/PG_VERSION"];

function writeJson(name: string, content: unknown): void {
  writeFileSync(path(name), `${JSON.stringify(content, null, 1)}\n`);
}

async function record(lifetime: Lifetime): Promise<void> {
  writeJson("command-line.json", describeCommands(createProgram()));
  writeJson("every-section.json", readConfig(path("every-section.yaml"), actions, VARIABLES)._unsafeUnwrap());
  const samples = await installation();
  lifetime.defer(samples.remove);
  await samples.start("demo");
  writeJson("mbeans.json", await describeMBeans(runningDemo(samples.dataDir)));
  for (const module of ["connector-core", "connector-discovery", "connector-postgres", "connector-eclipselink"]) {
    const jar = `beandeck-${module}-${version}.jar`;
    cpSync(inProject("jvm", module, "target", jar), path("connector", jar));
  }
  await recordConsole(samples.dataDir, lifetime);
}

/** A console of its own, because the demo's has addresses and settings that change from run to run. */
async function recordConsole(demoDirectory: string, lifetime: Lifetime): Promise<void> {
  const demo = runningDemo(demoDirectory);
  const surroundings = await startSurroundings(lifetime);
  const authorization = `Basic ${btoa(`${demo.jolokia.user}:${demo.jolokia.password}`)}`;
  for (const { node, jolokia } of [...demo.shop, demo.auth]) surroundings.jvms[node] = { url: jolokia, authorization };

  const site = await installation({ ...VARIABLES, BEANDECK_POLL_SECONDS: "2" });
  lifetime.defer(site.remove);
  const serve = () => site.start("serve", "--config", path("beandeck.yaml"));
  const admin = signInPrinted(await serve());
  const cookie = await sessionCookie(site.url, admin);
  const api = apiClient(site.url, { cookie });
  const credentials = await fillConsole(api, surroundings, demo, scratchDirectory(lifetime));

  for (const node of Object.keys(surroundings.jvms)) delete surroundings.jvms[node];
  await expect.poll(async () => JSON.stringify(await api.get("/apps"))).not.toContain('"status":"up"');
  const databaseUrl = embeddedUrl(site.dataDir, "beandeck") ?? assert.fail("The console has no database.");
  const query = (text: string) => withConnection(databaseUrl, async (client) => (await client.query(text)).rows);
  // The console rolls up only periods that have ended, and does so when it starts.
  await query(`UPDATE "Sample" SET at = at - interval '2 hours'`);
  await site.stop();
  await serve();
  await expect.poll(() => query(`SELECT FROM "Sample" WHERE seconds = 3600`), { timeout: 120_000 }).not.toEqual([]);

  writeJson("console.json", {
    recordedAt: new Date().toISOString(),
    credentials: { admin, cookie, ...credentials },
    auditHead: /[\da-f]{64}/.exec(await site.run("audit", "verify"))?.[0],
    historyPeaks: await readHistoryPeaks(api),
    answers: storedPartOf(await readAnswers(api)),
  });
  const readings = await query(
    `SELECT readings || "sharedFrames" AS readings FROM "NodeState" WHERE readings IS NOT NULL`,
  );
  const dump = dumpOf(databaseUrl);
  requirePortable(dump + JSON.stringify(readings.map((row) => unpack(row.readings))));
  writeFileSync(path("database.sql.gz"), gzipSync(dump));
  await site.stop();
  rmSync(path("backup.gz"), { force: true });
  await site.run("backup", path("backup.gz"));
  for (const file of LASTING_FILES) cpSync(join(site.dataDir, file), path("data-directory", file));
}

/** Plain SQL that any client can run. The running console's own row is left out, because it names this machine. */
function dumpOf(databaseUrl: string): string {
  const pgDump = join(process.env.BEANDECK_POSTGRES ?? "", "pg_dump");
  const options = ["--inserts", "--no-owner", '--exclude-table-data="Replica"'];
  return execFileSync(pgDump, [...options, databaseUrl], { encoding: "utf8", maxBuffer: 2 ** 26 }).replace(
    /^\\(un)?restrict .*$/gm,
    "",
  );
}

function requirePortable(text: string): void {
  for (const local of [projectRoot, `${tmpdir()}/`, `${homedir()}/`]) {
    const at = text.indexOf(local);
    assert.ok(at < 0, `The recording names this machine: ${text.slice(Math.max(0, at - 200), at + 200)}`);
  }
}

await runTask(record);
