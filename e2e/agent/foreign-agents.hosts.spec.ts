import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { sampleJars } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { scratchDirectory } from "../../cli/system/scratch";
import { test } from "../support/agent";
import { beandeckWith } from "../support/beandeck";
import { startBookshop } from "../support/bookshop";
import { expect, row } from "../support/fixtures";
import { startHost } from "../support/hosts";
import { downloaded, downloadServers } from "../support/hosts/build";
import { polls } from "../support/lab";

// Jolokia as others set it up: with a strict policy, as a servlet, and as an endpoint of Spring Boot's actuator.

test.setTimeout(600_000);

function strictPolicy(lifetime, origins = ""): string {
  const file = join(scratchDirectory(lifetime), "policy.xml");
  writeFileSync(file, `<restrict><cors>${origins}<strict-checking/></cors></restrict>`);
  return pathToFileURL(file).href;
}

function startStrictLab(lifetime, origins, agent?) {
  const agentProperties = { policyLocation: strictPolicy(lifetime, origins) };
  return startHost({ host: "eclipselink-5.0", connector: false, agent, agentProperties }, lifetime);
}

async function invalidates(app, lab) {
  await lab.find("Profile", 1);
  await lab.sql("update profile set nickname = 'Changed' where id = 1");
  await expect.poll(() => app.cache("Profile")).toMatchObject({ entries: 1 });
  await app.applied({ kind: "cache.invalidate", entity: "Profile" });
  expect(await lab.find("Profile", 1)).toMatchObject({ nickname: "Changed" });
}

async function isWatchedAndChanged(api, app, shop, url) {
  const logsLoadedClasses = () => shop.log().includes("[class,load]");
  await api.call("POST", "/nodes", { app: app.name, url });
  await expect.poll(app.nodes).toMatchObject([{ status: "up" }]);
  await polls(api, { app: app.name }, 1);
  expect(logsLoadedClasses()).toBe(false);
  await app.applied({ kind: "mbean.write", mbean: "java.lang:type=ClassLoading", attribute: "Verbose", value: true });
  expect(await shop.missesAmong(3)).toBe(3);
  expect(logsLoadedClasses()).toBe(true);
}

for (const agent of [undefined, "1.7"]) {
  test(`Jolokia ${agent ?? "2"} with strict checking needs no setting`, async ({ api, app, lifetime }) => {
    const lab = await startStrictLab(lifetime, "", agent);
    await api.call("POST", "/nodes", { app: app.name, ...lab.jolokia });
    await invalidates(app, lab);
  });
}

test("an agent that lists its origins says which setting it needs", async ({ api, app, lifetime, page }) => {
  const lab = await startStrictLab(lifetime, "<allow-origin>*://localhost*</allow-origin>");
  const { url, user, password } = lab.jolokia;
  const tried = async (originHeader?) =>
    (await api.call("POST", "/connection-tests", { ...lab.jolokia, originHeader })).body;
  expect((await tried()).cause).toMatch(/refuses the origin http:..127\.0\.0\.1:\d+\. Set the Origin header/);
  expect((await tried("https://localhost")).cause).toContain("no https origin over plain HTTP");
  const doctor = ["doctor", url, "--user", user, "--origin-header", "http://localhost"];
  expect(await beandeckWith({ BEANDECK_JOLOKIA_PASSWORD: password }, ...doctor)).toMatchObject({ code: 0 });

  await api.call("POST", "/nodes", { app: app.name, node: app.name, ...lab.jolokia });
  await page.goto("/nodes");
  await row(page, "Nodes", app.name).getByRole("button", { name: "Edit" }).click();
  await page.getByText("TLS and other credentials").click();
  await page.getByLabel("Origin header").fill("http://localhost");
  await page.getByRole("button", { name: "Save" }).click();
  await expect.poll(app.nodes).toMatchObject([{ status: "up", originHeader: "http://localhost" }]);
  await polls(api, { app: app.name }, 1);
  await invalidates(app, lab);
});

test("Jolokia's servlet, in a WAR of its own on Tomcat", async ({ api, app, lifetime }) => {
  const shop = await startBookshop({ boot: "3", as: "war" }, lifetime);
  shop.deploy("jolokia", (war) => {
    cpSync(sampleJars.jolokia, join(war, "WEB-INF/lib/jolokia.jar"));
    writeFileSync(
      join(war, "WEB-INF/web.xml"),
      `<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0" metadata-complete="true">
        <servlet>
          <servlet-name>jolokia</servlet-name>
          <servlet-class>org.jolokia.server.core.http.AgentServlet</servlet-class>
          <init-param><param-name>policyLocation</param-name><param-value>${strictPolicy(lifetime)}</param-value></init-param>
        </servlet>
        <servlet-mapping><servlet-name>jolokia</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
      </web-app>`,
    );
  });
  await isWatchedAndChanged(api, app, shop, new URL("/jolokia", shop.url).href);
});

for (const boot of ["2.7", "3"] as const) {
  test(`the actuator of Spring Boot ${boot}`, async ({ api, app, lifetime }) => {
    await downloadServers(requireToolchain().maven, lifetime);
    const flags = ["-Dmanagement.endpoints.web.exposure.include=jolokia"];
    const shop = await startBookshop({ boot, libraries: downloaded(`actuator-${boot}`), flags }, lifetime);
    const { body } = await api.call("POST", "/connection-tests", { url: shop.url });
    expect(body.cause).toContain("/actuator/jolokia");
    await isWatchedAndChanged(api, app, shop, `${shop.url}/actuator/jolokia`);
  });
}
