import { delimiter, join } from "node:path";
import { sampleJars } from "../../cli/build/jvm";
import { reservePort } from "../../cli/system/ports";
import { agentClassLoadersIn, appIn, detach, test, withJavaAgent } from "../support/agent";
import { beandeckWith } from "../support/beandeck";
import { startBookshop } from "../support/bookshop";
import { expect } from "../support/fixtures";
import { startHost } from "../support/hosts";
import { demo } from "../support/outside";

// The agent in each kind of application, and on each Java.

test.setTimeout(600_000);

const SOON = { timeout: 90_000 };
const BOOKSHOP_POOLS = 11;

/** JDKs besides the default one, as in `8=/opt/jdk8:25=/opt/jdk25`. */
const JDKS = Object.fromEntries((process.env.BEANDECK_TEST_JDKS ?? "").split(delimiter).map((jdk) => jdk.split("=")));

function javaOf(release) {
  test.skip(!JDKS[release], `BEANDECK_TEST_JDKS names no Java ${release}`);
  return join(JDKS[release], "bin/java");
}

async function expectTrueCounts(app, shop, unit = "books") {
  await expect.poll(() => app.cache("Book", unit), SOON).toMatchObject({ hits: 0, misses: 0, size: 100 });
  expect([await shop.missesAmong(20), await shop.missesAmong(30)]).toEqual([20, 10]);
  await expect.poll(() => app.cache("Book", unit)).toMatchObject({ hits: 20, misses: 30, entries: 30 });
}

test("with -javaagent, Boot 4 names itself, joins over TLS, and shows what it opens later", async ({
  api,
  lifetime,
}) => {
  const app = appIn(api, "bookshop");
  lifetime.defer(app.remove);
  const shop = await startBookshop({ boot: "4", ...(await withJavaAgent({ tls: "true" })) }, lifetime);
  await expectTrueCounts(app, shop);
  expect(await app.nodes()).toMatchObject([{ origin: "registered", url: expect.stringMatching(/^https:/) }]);

  await shop.openArchive();
  await expect.poll(() => app.cache("Book", "archive"), SOON).toMatchObject({ size: 100 });
  await expect.poll(app.pools, SOON).toMatchObject({ archive: 2 });
  expect(shop.log()).not.toContain(demo().console.apiToken);

  // It has a token of its own.
  expect(await beandeckWith({ BEANDECK_TOKEN: "wrong" }, "detach", String(shop.pid))).toMatchObject({ code: 0 });
  expect(await app.nodes()).toEqual([]);
});

test("on Boot 2.7 the pools are managed, and Hibernate 5 is named as unsupported", async ({ app, lifetime }) => {
  const flags = [`-Dspring.application.name=${app.name}`];
  const shop = await startBookshop({ boot: "2.7", flags }, lifetime);
  const { stdout } = await beandeckWith({}, "attach", String(shop.pid), "--port", String(await reservePort()));
  expect(stdout).toContain(`has joined ${app.name}`);
  await expect.poll(app.libraries).toMatchObject({
    HikariCP: { version: "4.0.3", status: "managed" },
    Hibernate: { version: "5.6.15.Final", status: "unsupported", reason: expect.stringContaining("6.2") },
  });
  expect(Object.keys(await app.pools())).toHaveLength(BOOKSHOP_POOLS);
  await app.applied({ kind: "pool.resize", pool: "in-a-static", max: 5 });
  expect(await shop.connectionsLentBy("in-a-static")).toBe(5);
});

test("on Tomcat, WARs are watched as they come, and let go of when they leave", async ({ app, lifetime }) => {
  const { flags, environment } = await withJavaAgent({ app: app.name });
  const shop = await startBookshop(
    { boot: "3", as: "war", flags: [...flags, "-XX:SoftRefLRUPolicyMSPerMB=0"], environment },
    lifetime,
  );
  await expectTrueCounts(app, shop);
  expect(Object.keys(await app.pools())).toHaveLength(BOOKSHOP_POOLS);
  const units = async () => (await app.list("caches")).map(({ unit }) => unit).sort();
  const agentLoaders = () => agentClassLoadersIn(shop.pid);
  const before = await agentLoaders();

  shop.deploy("outlet");
  await expect.poll(() => shop.log().match(/Started BookshopApplication/g), SOON).toHaveLength(2);
  await expect.poll(units, SOON).toEqual(["books@bookshop", "books@outlet"]);
  await expect.poll(async () => Object.keys(await app.pools()), SOON).toHaveLength(2 * BOOKSHOP_POOLS);
  expect(await agentLoaders()).toBe(before + 1);

  shop.undeploy("outlet");
  await expect.poll(units, SOON).toEqual(["books@bookshop"]);
  await expect.poll(agentLoaders, SOON).toBe(before);
});

for (const host of ["eclipselink-2.7", "eclipselink-5.0"] as const) {
  test(`in Java SE with ${host}, a unit is watched from its first use`, async ({ app, lifetime }) => {
    const lab = await startHost({ host, connector: false, connected: false, agent: "none" }, lifetime);
    expect(await app.attach(lab.pid())).toContain('The unit "lab" has not connected to its database yet');
    await lab.find("Profile", 1);
    await expect.poll(() => app.cache("Profile")).toMatchObject({ connector: true, hits: 0 });
    await lab.find("Profile", 1);
    await expect.poll(() => app.cache("Profile")).toMatchObject({ hits: 1, misses: 0 });
  });
}

test("beside the starter and Jolokia, nothing is counted twice", async ({ api, app, lifetime }) => {
  const port = await reservePort();
  const flags = [`-javaagent:${sampleJars.jolokia}=host=127.0.0.1,port=${port},discoveryEnabled=false`];
  const shop = await startBookshop({ boot: "3", as: "with-starter", flags }, lifetime);
  await api.call("POST", "/nodes", { app: app.name, node: "by-hand", url: `127.0.0.1:${port}` });

  // The starter alone finds all that a bean holds, and names the rest.
  await expect.poll(app.libraries, SOON).toMatchObject({
    Hibernate: { status: "managed" },
    HikariCP: { status: "managed", reason: expect.stringMatching(/^The pool "in-a-static" is running but[^"]*$/) },
  });
  expect(Object.keys(await app.pools())).toHaveLength(BOOKSHOP_POOLS - 1);

  expect(await app.attach(shop.pid)).toContain("already in");
  expect(await app.nodes()).toMatchObject([{ node: "by-hand" }]);
  await expect.poll(async () => Object.keys(await app.pools())).toHaveLength(BOOKSHOP_POOLS);
  await expectTrueCounts(app, shop);
  expect(await app.list("caches")).toHaveLength(1);
  await expect.poll(async () => (await app.libraries()).HikariCP, SOON).not.toHaveProperty("reason");

  await detach(shop.pid);
  await shop.missesAmong(30);
  await expect.poll(() => app.cache("Book")).toMatchObject({ hits: 50, misses: 30 });
});

for (const release of ["8", "11"]) {
  test(`Java ${release} starts with the agent, and shows its stock MBeans and why`, async ({ api, app, lifetime }) => {
    const java = javaOf(release);
    const shop = await startBookshop({ boot: "2.7", java, ...(await withJavaAgent({ app: app.name })) }, lifetime);
    await expect.poll(app.libraries, SOON).toMatchObject({
      Java: { version: release, status: "read-only", reason: expect.stringContaining("needs Java 17") },
      HikariCP: { status: "unsupported" },
    });
    expect(shop.log()).toContain(`This is Java ${release}, so only its stock MBeans are shown`);
    expect(JSON.stringify(await api.get(`/apps/${app.name}/mbeans`))).toContain("HikariDataSource");

    await detach(shop.pid);
    expect((await shop.mbeans()).filter((name) => /beandeck|jolokia/.test(name))).toEqual([]);
    await app.attach(shop.pid);
    expect(await app.nodes()).toMatchObject([{ status: "up" }]);
  });
}

for (const release of ["21", "25"]) {
  test(`Java ${release} gets everything`, async ({ app, lifetime }) => {
    const shop = await startBookshop(
      { boot: release === "21" ? "3" : "4", java: javaOf(release), flags: ["-Dspring.threads.virtual.enabled=true"] },
      lifetime,
    );
    await app.attach(shop.pid);
    await expectTrueCounts(app, shop);
    const borrowing = shop.connectionsLentBy("shard:1");
    const holder = {
      thread: expect.stringContaining("virtual"),
      callSite: expect.stringContaining("TestController.borrowAll"),
    };
    await expect.poll(() => app.list("pools/shard:1/holders"), { intervals: [50] }).toMatchObject([holder, holder]);
    await borrowing;
    expect(Object.keys(await app.pools())).toHaveLength(BOOKSHOP_POOLS);
    await app.applied({ kind: "cache.configure", entity: "Book", size: 5 });
    expect(await shop.missesAmong(30)).toBeGreaterThan(20);
    await detach(shop.pid);
    expect((await shop.threads()).filter((name) => /beandeck|HTTP-Dispatcher/.test(name))).toEqual([]);
  });
}

test("a JVM that forbids attaching is told apart, and a mistake in the flag does not stop it", async ({ lifetime }) => {
  const { flags } = await withJavaAgent({ port: "eighty" });
  const java = javaOf("25");
  const shop = await startBookshop({ boot: "4", java, flags: [...flags, "-XX:-EnableDynamicAgentLoading"] }, lifetime);
  await expect.poll(shop.log, SOON).toContain("The agent did not start. The agent's port must be a number");
  expect((await beandeckWith({}, "attach", String(shop.pid))).stderr).toMatch(/JEP 451.*-javaagent/);
  expect(await shop.title(1)).toBe("Book 1");
});
