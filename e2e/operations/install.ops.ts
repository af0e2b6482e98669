import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { projectVersion } from "../../cli/project";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, ON_BOTH, outcomes, sessionCookie } from "../support/fixtures";
import { cacheInJvm } from "../support/outside";
import { account, INSTALLS, removeInstalls, USERS } from "./packages";
import { bearer, expect, test } from "./support";

let scratch;
const commands = {};

test.describe.configure({ timeout: 600_000 });

test.beforeAll(() => {
  if (process.getuid() !== 0) console.log("Not run as root, so the installs are tested for the current user only.");
  scratch = mkdtempSync(join(tmpdir(), "beandeck-install-"));
  chmodSync(scratch, 0o755);
  // All at once, so that the build from git goes on while the tarball is tested. A failure shows where it is awaited.
  for (const [source, install] of Object.entries(INSTALLS)) {
    commands[source] = install(scratch);
    commands[source].catch(() => {});
  }
});

test.afterAll(async () => {
  test.setTimeout(600_000);
  await Promise.allSettled(Object.values(commands));
  await removeInstalls(scratch);
});

// Each source and each user once: every further pair would cost two minutes.
for (const [index, source] of Object.keys(INSTALLS).entries()) {
  const [who, uid] = Object.entries(USERS).at(index % Object.keys(USERS).length);
  test(`installed from ${source}, the demo, the console, the agent and the connector work for ${who}`, async ({
    servers,
  }) => {
    const { home, env, options } = account(scratch, uid);
    const command = { ...options, bin: await commands[source] };
    const [demo, own] = [await installation(env, command), await installation(env, command)];
    for (const each of [demo, own]) servers.lifetime.defer(each.remove);
    expect(await own.run("--version")).toBe(`${projectVersion()}\n`);

    await demo.start("demo");
    process.env.BEANDECK_E2E_DEMO = demo.dataDir;
    const manifest = join(demo.dataDir, "demo.json");
    expect(statSync(manifest).uid).toBe(uid ?? process.getuid());
    const { console: access, shop, auth, jolokia } = JSON.parse(readFileSync(manifest, "utf8"));
    const resize = async (api, size) => outcomes(await api.act({ kind: "cache.configure", entity: "Review", size }));
    expect(await resize(apiClient(demo.url, bearer(access.apiToken)), 5000)).toEqual(ON_BOTH);
    for (const node of shop) expect((await cacheInJvm(node, "Review")).Size).toBe(5000);

    const admin = signInPrinted(await own.start("serve"));
    const cookie = await sessionCookie(own.url, admin);
    const api = apiClient(own.url, { cookie });
    const page = await (await fetch(own.url, { headers: { cookie } })).text();
    expect((await fetch(own.url + /\/_next\/static\/[^"]+\.js/.exec(page)[0])).status).toBe(200);
    await api.call("POST", "/nodes", { app: "shop", node: "first", url: shop[0].jolokia, ...jolokia });
    await expect.poll(async () => (await api.get("/apps")).items).toMatchObject([{ nodes: [{ status: "up" }] }]);

    const shipped = (await own.run("agent", "--path")).trim();
    expect(shipped).toMatch(/node_modules\/beandeck\/bundle\/beandeck-agent\.jar$/);
    const download = await fetch(`${own.url}/api/v1/agent.jar`, { headers: { cookie } });
    expect(Buffer.from(await download.arrayBuffer()).equals(readFileSync(shipped))).toBe(true);

    const { token } = (await api.call("POST", "/api-tokens", { name: "attach", role: "registrar" })).body;
    const joining = { BEANDECK_URL: own.url, BEANDECK_TOKEN: token };
    const attached = async () => (await api.get("/apps")).items.find(({ name }) => name === "attached");
    expect(await own.runWith(joining, "attach", String(auth.pid), "--app", "attached")).toContain("has joined");
    await expect.poll(attached).toMatchObject({ nodes: [{ status: "up" }] });
    expect(await own.runWith(joining, "detach", String(auth.pid))).toContain("was removed from attached");

    // The console is lost, and comes back from its backup with the node's password still readable.
    const backup = join(home, `${source}.gz`);
    await own.run("backup", backup);
    expect(await own.stop()).toBe(0);
    own.wipe();
    await own.run("restore", backup);
    await own.start("serve");
    expect(await resize(api, 700)).toEqual({ first: "applied" });
    expect((await cacheInJvm(shop[0], "Review")).Size).toBe(700);
    await sessionCookie(own.url, signInPrinted(await own.run("reset-password")));
    expect((await api.call("GET", "/apps")).status).toBe(401);
    expect([await own.stop(), await demo.stop()]).toEqual([0, 0]);

    const ours = join(home, ".m2/repository/dev/beandeck");
    rmSync(ours, { recursive: true, force: true });
    expect(await own.run("connector")).toContain("beandeck-spring-boot-starter");
    const jar = `beandeck-spring-boot-starter/${projectVersion()}/beandeck-spring-boot-starter-${projectVersion()}.jar`;
    expect(existsSync(join(ours, jar))).toBe(true);
    await own.run("connector", "--publish", `file://${home}/team`);
    expect(existsSync(join(home, "team/dev/beandeck", jar))).toBe(true);
  });
}
