import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { sampleJars } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { writePrivate } from "../../cli/system/files";
import { Lifetime } from "../../cli/system/lifetime";
import { reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { beandeckWith, installation, signInPrinted } from "../support/beandeck";
import { makeCertificates } from "../support/certificates";
import { startDns } from "../support/dns";
import { apiClient, test as base, expect, giveCookie, row, sessionCookie } from "../support/fixtures";
import { startHost } from "../support/hosts";

// Each way in, with real JVMs and agents, on a console that retires nodes after five seconds.

const LAB = { host: "eclipselink-5.0", connector: true } as const;

const test = base.extend({
  lifetime: async ({ browserName: _ }, use) => {
    const lifetime = new Lifetime();
    await use(lifetime);
    await lifetime.end();
  },
});
test.setTimeout(600_000);

let own;
let cookie;
let api;

test.beforeAll(async () => {
  own = await installation({ BEANDECK_RETIRE_AFTER: "5s", BEANDECK_POLL_SECONDS: "1" });
  cookie = await sessionCookie(own.url, signInPrinted(await own.start("serve")));
  api = apiClient(own.url, { cookie });
});
test.afterAll(() => own?.remove());

const nodesOf = async (app) => (await api.get("/nodes")).items.filter((node) => node.app === app);
const auditOf = async (app) => (await api.get(`/audit?app=${app}`)).items.map(({ kind }) => kind).reverse();
const registrar = async (app) =>
  (await api.call("POST", "/api-tokens", { name: app, role: "registrar", apps: [app] })).body.token;

test("attach gives a running JVM a protected agent, the same node after a restart, and it retires", async ({
  lifetime,
}) => {
  const lab = await startHost({ ...LAB, agent: "none" }, lifetime);
  const variables = { BEANDECK_URL: own.url, BEANDECK_TOKEN: await registrar("lab") };
  const attach = async (pid, app = "lab", node = "one") =>
    beandeckWith(variables, "attach", String(pid), "--app", app, "--node", node, "--port", String(await reservePort()));

  const bystander = spawn("sleep", ["600"]);
  lifetime.defer(() => bystander.kill());
  expect(await attach(bystander.pid)).toMatchObject({ code: 1, stderr: expect.stringContaining("is not a JVM") });
  expect(bystander.signalCode).toBeNull();

  // The refusal must take the agent out again, or the next attempt could not succeed.
  expect((await attach(lab.pid(), "other")).stderr).toContain("needs the registrar role for other");
  expect(await attach(lab.pid())).toMatchObject({ code: 0, stdout: expect.stringContaining("one has joined lab") });
  const [node] = await nodesOf("lab");
  expect(node).toMatchObject({ status: "up", origin: "attached", hasPassword: true });
  expect((await fetch(node.url)).status).toBe(401);
  const { stdout: examined } = await beandeckWith({}, "doctor", String(lab.pid()), "--json");
  expect(JSON.parse(examined)).toMatchObject({ reachable: true, warnings: [] });
  expect(await attach(lab.pid())).toMatchObject({ code: 0 });

  await lab.restart();
  await attach(lab.pid());
  expect(await nodesOf("lab")).toMatchObject([{ id: node.id, status: "up" }]);

  const other = await startHost({ ...LAB, agent: "none" }, lifetime);
  expect((await attach(other.pid())).stderr).toContain("still answers at another address");
  await attach(other.pid(), "lab", "two");
  await lab.halt();
  await expect.poll(() => nodesOf("lab"), { timeout: 60_000 }).toMatchObject([{ node: "two" }]);
  expect(await auditOf("lab")).toEqual(["node.register", "node.register", "node.register", "node.retire"]);
});

test("a Spring Boot application starts while the console is down, registers, and is the same node after a restart", async ({
  lifetime,
}) => {
  const scratch = scratchDirectory(lifetime);
  const database = new URL(await (await startThrowawayPostgres(lifetime)).database("auth", "s3cret"));
  const supervisor = await Supervisor.takeOver(join(scratch, "processes"), lifetime);
  const [port, agentPort] = [await reservePort(), await reservePort()];
  const agent = `host=127.0.0.1\nport=${agentPort}\nuser=beandeck\npassword=ag3nt\ndiscoveryEnabled=false`;
  writePrivate(join(scratch, "jolokia.properties"), agent);
  const log = join(scratch, "auth.log");
  const env = {
    BEANDECK_REGISTRATION_CONSOLE: own.url,
    BEANDECK_REGISTRATION_TOKEN: await registrar("auth"),
    BEANDECK_REGISTRATION_JOLOKIA_USER: "beandeck",
    BEANDECK_REGISTRATION_JOLOKIA_PASSWORD: "ag3nt",
    SERVER_ADDRESS: "127.0.0.1",
    SERVER_PORT: String(port),
    SPRING_DATASOURCE_URL: `jdbc:postgresql://${database.host}${database.pathname}`,
    SPRING_DATASOURCE_USERNAME: database.username,
    SPRING_DATASOURCE_PASSWORD: database.password,
    AUTH_DIRECTORY_URL: `http://127.0.0.1:${port}`,
    AUTH_REDIRECT_URI: `http://127.0.0.1:${port}/callback`,
    ...{ AUTH_CLIENTS_0_ID: "jwt", AUTH_CLIENTS_0_SECRET: "s3cret" },
  };
  const args = ["-Xmx256m", "-XX:TieredStopAtLevel=1", `-javaagent:${sampleJars.jolokia}=config=jolokia.properties`];
  const start = () =>
    supervisor.start({
      name: "auth",
      command: requireToolchain().java,
      args: [...args, "-jar", sampleJars.auth],
      cwd: scratch,
      env,
      log,
    });
  const logs = (text) => expect.poll(() => readFileSync(log, "utf8"), { timeout: 180_000 }).toContain(text);

  await own.stop();
  const first = await start();
  await logs("Not registered with the Beandeck console yet");
  await logs("Started AuthApplication");
  expect((await fetch(`http://127.0.0.1:${port}/health`)).status).toBe(200);
  await own.start("serve");
  await logs("Registered with the Beandeck console");
  const [node] = await nodesOf("auth");
  expect(node).toMatchObject({ origin: "registered", node: expect.stringContaining(`:${agentPort}`) });

  await first.stop();
  // It has signed off. Without that, the only node of an app would stay for a day.
  await expect.poll(() => nodesOf("auth"), { timeout: 60_000 }).toEqual([]);
  await start();
  await logs("Registered with the Beandeck console");
  await expect.poll(() => nodesOf("auth")).toMatchObject([{ id: node.id, status: "up" }]);
  expect(await auditOf("auth")).toEqual(["node.register", "node.retire", "node.register"]);
  expect(readFileSync(log, "utf8")).not.toMatch(new RegExp(`ag3nt|${env.BEANDECK_REGISTRATION_TOKEN}`));
});

test("an agent with a private CA and client certificates is added by hand, and then found through DNS", async ({
  page,
  lifetime,
}) => {
  const { ca, server, client } = makeCertificates(scratchDirectory(lifetime), "lab.test");
  const agentProperties = {
    ...{ protocol: "https", serverCert: server.certFile, serverKey: server.keyFile },
    ...{ caCert: ca.certFile, useSslClientAuthentication: "true", clientPrincipal: "cn=console" },
  };
  const lab = await startHost({ ...LAB, openAgent: true, agentProperties }, lifetime);
  const url = lab.jolokia.url.replace("http:", "https:");
  await giveCookie(page.context(), own.url, cookie);
  await page.goto(`${own.url}/nodes`);
  const dialog = page.getByRole("dialog");
  const fill = async (fields) => {
    for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label, { exact: true }).fill(value);
  };
  const certificate = { "Client certificate": client.cert, "Client key": client.key };

  await page.getByRole("button", { name: "Add a JVM" }).click();
  await page.getByRole("button", { name: "Add by Jolokia address" }).click();
  await dialog.getByText("TLS and other credentials").click();
  for (const [fields, says] of [
    [{ "Jolokia address": url, App: "tls", "Node name": "by-hand" }, "is not from a trusted CA"],
    [{ "Private CA": ca.cert }, /is for another name|client certificate from a CA/],
    [{ "Server name": "lab.test" }, "client certificate from a CA"],
    [{ ...certificate, "Server name": "other.test" }, "is for another name"],
    [{ "Server name": "lab.test" }, "Connected to Jolokia"],
  ]) {
    await fill(fields);
    await dialog.getByRole("button", { name: "Test connection" }).click();
    await expect(dialog).toContainText(says);
  }
  await dialog.getByRole("button", { name: "Add", exact: true }).click();
  await expect(row(page, "Nodes", "by-hand")).toContainText(/up.*a client certificate and a private CA/);

  const files = ["--ca", ca.certFile, "--cert", client.certFile, "--key", client.keyFile, "--server-name", "lab.test"];
  const { warnings } = JSON.parse((await beandeckWith({}, "doctor", url, "--json", ...files)).stdout);
  expect(warnings.map(({ kind }) => kind)).toEqual(["no-policy"]);
  await api.call("DELETE", `/nodes/${(await nodesOf("tls"))[0].id}`, {});

  const dns = await startDns();
  lifetime.defer(dns.stop);
  await page.getByRole("button", { name: "Add a discovery" }).click();
  await dialog.getByText("TLS and other credentials").click();
  const service = url.replace("127.0.0.1", "lab.test");
  await fill({
    "Service address": service,
    App: "tls",
    "DNS server": dns.server,
    "Private CA": ca.cert,
    ...certificate,
  });
  await dialog.getByRole("button", { name: "Add", exact: true }).click();
  await expect(row(page, "Discoveries", "lab.test")).toContainText("has no records");
  dns.zone["lab.test"] = { a: ["127.0.0.1"] };
  await expect(row(page, "Nodes", new URL(url).host)).toContainText(/up.*Discovery/);

  const said = JSON.stringify(await Promise.all(["/nodes", "/discoveries", "/audit"].map(api.get)));
  expect(said).not.toContain(client.key.split("\n")[5]);
  await api.call("DELETE", `/discoveries/${(await api.get("/discoveries")).items[0].id}`, {});
});

test("the doctor trusts the CA when it asks whether an agent is open", async ({ lifetime }) => {
  const { ca, server } = makeCertificates(scratchDirectory(lifetime), "lab.test");
  const agentProperties = { protocol: "https", serverCert: server.certFile, serverKey: server.keyFile };
  const lab = await startHost({ ...LAB, openAgent: true, agentProperties }, lifetime);
  const url = lab.jolokia.url.replace("http:", "https:");
  const { stdout } = await beandeckWith({}, "doctor", url, "--ca", ca.certFile, "--server-name", "lab.test");
  expect(stdout).toContain("answers without credentials");
});

test("an agent that has a bearer token checked is watched with one", async ({ lifetime }) => {
  const checker = createServer(({ headers }, response) =>
    headers.authorization === "Bearer g00d" ? response.end('{"sub":"console"}') : response.writeHead(401).end(),
  );
  await once(checker.listen(0, "127.0.0.1"), "listening");
  lifetime.defer(() => checker.close().closeAllConnections());
  const authUrl = `http://127.0.0.1:${checker.address().port}/`;
  const agentProperties = { authMode: "delegate", authUrl, authPrincipalSpec: "json:sub" };
  const { jolokia } = await startHost({ ...LAB, openAgent: true, agentProperties }, lifetime);

  const { body: node } = await api.call("POST", "/nodes", { app: "bearer", url: jolokia.url, token: "b4d" });
  expect(node.problem).toContain("refused the bearer token");
  await api.call("PATCH", `/nodes/${node.id}`, { token: "g00d" });
  await expect.poll(() => nodesOf("bearer")).toMatchObject([{ status: "up", hasToken: true }]);
  const { stdout } = await beandeckWith({ BEANDECK_JOLOKIA_TOKEN: "g00d" }, "doctor", jolokia.url, "--json");
  expect(JSON.parse(stdout)).toMatchObject({ reachable: true, warnings: [{ kind: "no-policy" }] });
  expect(JSON.stringify(await Promise.all(["/nodes", "/audit"].map(api.get)))).not.toMatch(/g00d|"b4d/);
});
