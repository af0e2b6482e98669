import { agentClassLoadersIn, appIn, detach, keepRequesting, test, withJavaAgent } from "../support/agent";
import { expect } from "../support/fixtures";
import { SECRET, startHost, UNDER_POLICY } from "../support/hosts";
import { awaitUnits, everythingSaid } from "../support/lab";

// The lab's WAR on servers other than Payara. The application's own answers are the proof.

test.setTimeout(600_000);

/** Serial collections clear soft references at once with this, so that what is left is really held. */
const flags = ["-XX:SoftRefLRUPolicyMSPerMB=0"];

async function invalidates(app, lab, id, more = {}) {
  const nickname = async () => (await lab.find("Profile", id)).nickname;
  const old = await nickname();
  await lab.sql(`update profile set nickname = 'Changed' where id = ${id}`);
  expect(await nickname()).toBe(old);
  await app.applied({ kind: "cache.invalidate", entity: "Profile", ...more });
  expect(await nickname()).toBe("Changed");
}

for (const host of ["glassfish", "wildfly"] as const) {
  test(`EclipseLink on ${host}, through Jolokia and then through the agent`, async ({ api, app, lifetime }) => {
    const lab = await startHost({ host, connector: false, flags, ...UNDER_POLICY }, lifetime);
    await lab.find("Account", 1, "archive");
    await lab.find("Profile", 1);
    lab.clearLog();

    await test.step("stock MBeans", async () => {
      await api.call("POST", "/nodes", { app: app.name, ...lab.jolokia });
      await expect.poll(() => app.cache("Profile")).toMatchObject({ connector: false, entries: 1 });
      await awaitUnits(api, { app: app.name });
      await invalidates(app, lab, 1);
      expect(await everythingSaid(api, { app: app.name })).not.toContain(SECRET);
      await app.remove();
    });

    await test.step("the policy withholds passwords from the server's own MBeans", async () => {
      if (host !== "wildfly") return;
      for (const domain of ["jboss.as", "jboss.as.expr"]) {
        const pool = `${domain}:subsystem=datasources,data-source=LabPool`;
        expect(await lab.askJolokia({ type: "read", mbean: pool, attribute: "driverName" })).toBe("h2");
        const runtime = `${domain}:core-service=platform-mbean,type=runtime`;
        for (const [mbean, attribute] of [
          [pool, "password"],
          [runtime, "systemProperties"],
          [runtime, "inputArguments"],
        ])
          await expect(lab.askJolokia({ type: "read", mbean, attribute })).rejects.toThrow("forbidden");
      }
    });

    await test.step("the agent attaches under load", async () => {
      const load = keepRequesting((turn) => lab.find("Account", (turn % 300) + 1), lifetime);
      expect(await app.attach(lab.pid())).toMatch(/EclipseLink 4\.0\.\d+ +managed/);
      expect(await load.stop()).toMatchObject({ failures: [] });
      await awaitUnits(api, { app: app.name });
    });

    await test.step("it counts and acts", async () => {
      for (const id of [2, 3, 2, 3, 1]) await lab.find("Profile", id);
      await expect.poll(() => app.cache("Profile")).toMatchObject({ connector: true, hits: 3, misses: 2 });
      await invalidates(app, lab, 2, { id: "2" });
      await app.applied({ kind: "cache.verify", entity: "Profile" });
      await lab.holdConnections("reports", 1);
      await expect.poll(app.pools).toMatchObject({ reports: 2 });
      await lab.releaseConnections();
      expect(await everythingSaid(api, { app: app.name })).not.toContain(SECRET);
    });

    await test.step("the server's pools are counted, or said not to be", async () => {
      if (host === "wildfly") {
        expect((await app.libraries())["WildFly connection pools"]).toMatchObject({ status: "unsupported" });
        return;
      }
      await lab.holdConnections("LabPool", 5);
      const pool = { name: "LabPool", max: 4, active: 4, waiting: 1 };
      await expect.poll(() => app.list("pools")).toContainEqual(expect.objectContaining(pool));
      await lab.releaseConnections();
    });

    await test.step("it leaves the application as it was", async () => {
      await detach(lab.pid());
      await expect.poll(() => agentClassLoadersIn(lab.pid())).toBe(0);
      const { balance } = await lab.find("Account", 1);
      expect(await lab.deposit(1, 5)).toMatchObject({ balance: Number(balance) + 5 });
      // WildFly logs all that is written to standard error as an error.
      expect(lab.log().replaceAll("ERROR [stderr]", "")).not.toMatch(/SEVERE|ERROR|Exception/);
    });
  });
}

test("WildFly starts with the agent as a flag, and is named after its WAR", async ({ api, lifetime }) => {
  const app = appIn(api, "lab");
  lifetime.defer(app.remove);
  const lab = await startHost(
    { host: "wildfly", connector: false, agent: "none", ...(await withJavaAgent()) },
    lifetime,
  );
  await lab.find("Profile", 1);
  await expect.poll(() => app.cache("Profile"), { timeout: 120_000 }).toMatchObject({ connector: true });
  await invalidates(app, lab, 1);
});
