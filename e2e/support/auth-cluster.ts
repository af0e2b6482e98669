import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { sampleJars } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { startDirectory } from "../../cli/demo/directory";
import { OAuthClient } from "../../cli/demo/traffic/oauth";
import { generateSecret, lastLines, writePrivate } from "../../cli/system/files";
import { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { type Child, Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";
import type { Database } from "./databases";
import { startMysql } from "./mysql";

const JVM_FLAGS = ["-Xmx256m", "-XX:+UseSerialGC", "-Dsun.net.httpserver.nodelay=true"];

export interface AuthSiteOptions {
  /** With the optimising compiler, which is worth its slower start only to a benchmark. */
  optimised?: boolean;
  /** Of the authorization servers. A shop is always on PostgreSQL. */
  database?: Database;
}

export type AuthCluster = Awaited<ReturnType<typeof startAuthCluster>>;

export type AuthSite = Awaited<ReturnType<typeof startAuthSite>>;
export type AuthNode = Awaited<ReturnType<AuthSite["prepareAuth"]>>;

/**
 * Two nodes of the sample authorization server on one database, with no console. A shop checks the second
 * node's tokens, and follows its revocations.
 */
export async function startAuthCluster(lifetime = new Lifetime(), options: AuthSiteOptions = {}) {
  const site = await startAuthSite(lifetime, options);
  const databaseUrl = await site.database("auth");
  const first = await site.prepareAuth("first", databaseUrl);
  const second = await site.prepareAuth("second", databaseUrl);
  const shop = await site.prepareShop(second, { BEANDECK_REVOCATIONS_MAXSTALENESS: "6s" });
  // The sample's schema script is not made for two nodes at once.
  await Promise.all([first.start().then(second.start), shop.start()]);
  return { ...site, first, second, databaseUrl, orders: shop.orders, stop: () => lifetime.end() };
}

/**
 * The databases and a user directory, for sample servers to run beside. For the user `slow` the directory never answers.
 * The client `kiosk` is given tokens that last for a month.
 */
export async function startAuthSite(
  lifetime: Lifetime,
  { optimised = false, database: kind = "postgresql" }: AuthSiteOptions = {},
) {
  const scratch = scratchDirectory(lifetime);
  const [postgres, mysql] = await Promise.all([
    startThrowawayPostgres(lifetime),
    kind === "postgresql" ? undefined : startMysql(kind, lifetime),
  ]);
  const supervisor = await Supervisor.takeOver(join(scratch, "processes"), lifetime);
  const password = generateSecret();
  const user = { username: "buyer", password, roles: ["BUYER"] };
  const directoryUrl = await startStallingProxy(await startDirectory(await reservePort(), [user], lifetime), lifetime);

  async function prepare(name: string, app: "auth" | "shop", database: URL, settings: Record<string, string>) {
    const [port, agentPort] = [await reservePort(), await reservePort()];
    const agent = [
      `host=${LOOPBACK}`,
      `port=${agentPort}`,
      "user=beandeck",
      `password=${password}`,
      "discoveryEnabled=false",
    ];
    writePrivate(join(scratch, `${name}.properties`), agent.join("\n"));
    const url = loopbackUrl(port);
    const log = join(scratch, `${name}.log`);
    const env = {
      ...settings,
      NODE_ENV: process.env.NODE_ENV,
      SERVER_ADDRESS: LOOPBACK,
      SERVER_PORT: String(port),
      SPRING_DATASOURCE_URL: `jdbc:${database.protocol.replace(/^postgres:/, "postgresql:")}//${database.host}${database.pathname}`,
      SPRING_DATASOURCE_USERNAME: database.username,
      SPRING_DATASOURCE_PASSWORD: database.password,
    };
    const flags = optimised ? JVM_FLAGS : [...JVM_FLAGS, "-XX:TieredStopAtLevel=1"];
    const args = [...flags, `-javaagent:${sampleJars.jolokia}=config=${name}.properties`, "-jar", sampleJars[app]];
    let child: Child;
    return {
      url,
      jolokia: { url: `${loopbackUrl(agentPort)}/jolokia`, user: "beandeck", password },
      stop: () => child.stop(),
      kill: () => process.kill(child.pid, "SIGKILL"),
      async start(): Promise<void> {
        child = await supervisor.start({ name, command: requireToolchain().java, args, cwd: scratch, env, log });
        const healthy = () =>
          fetch(`${url}/health`).then(
            ({ ok }) => ok,
            () => false,
          );
        await eventually(async () => !child.isRunning() || healthy(), 180_000, 200);
        if (!(await healthy())) throw new Error(`${name} did not start:\n${lastLines(log, 40)}`);
      },
    };
  }

  const redirectUri = `${directoryUrl}/callback`;
  const authSettings = {
    ...(mysql && { SPRING_SQL_INIT_PLATFORM: "mysql" }),
    AUTH_DIRECTORY_URL: directoryUrl,
    AUTH_REDIRECT_URI: redirectUri,
    ...{ AUTH_CLIENTS_0_ID: "jwt", AUTH_CLIENTS_0_SECRET: password },
    ...{ AUTH_CLIENTS_1_ID: "opaque", AUTH_CLIENTS_1_SECRET: password, AUTH_CLIENTS_1_FORMAT: "opaque" },
    ...{ AUTH_CLIENTS_2_ID: "kiosk", AUTH_CLIENTS_2_SECRET: password },
    ...{ AUTH_CLIENTS_2_ACCESSTOKENLIFETIME: "30d", AUTH_CLIENTS_2_REFRESHTOKENLIFETIME: "365d" },
  };

  type Node = Awaited<ReturnType<typeof prepare>>;
  return {
    user,
    secret: password,
    mysql,
    /** Answers a URL with the user and the password. */
    async database(name: string): Promise<string> {
      if (!mysql) return postgres.database(name, password);
      return (await mysql.database(name, password)).replace(/^jdbc:(\w+):\/\//, `$1://${name}:${password}@`);
    },
    prepareAuth: (name: string, databaseUrl: string, settings: Record<string, string> = {}) =>
      prepare(name, "auth", new URL(databaseUrl), { ...authSettings, ...settings }),
    async prepareShop(auth: Node, settings: Record<string, string> = {}) {
      const shop = await prepare("shop", "shop", new URL(await postgres.database("shop", password)), {
        ...{ SHOP_AUTH_URL: auth.url, SHOP_AUTH_CLIENT_ID: "opaque", SHOP_AUTH_CLIENT_SECRET: password },
        ...settings,
      });
      async function orders(token: string): Promise<number> {
        const response = await fetch(`${shop.url}/orders`, { headers: { authorization: `Bearer ${token}` } });
        await response.arrayBuffer();
        return response.status;
      }
      return { ...shop, orders };
    },
    client: (node: Node, id: "jwt" | "opaque" | "kiosk") =>
      new OAuthClient(node.url, { id, secret: password }, redirectUri),
    async introspect(node: Node, token: string): Promise<Record<string, unknown>> {
      const headers = { authorization: `Basic ${btoa(`jwt:${password}`)}` };
      return (
        await fetch(`${node.url}/oauth2/introspect`, { method: "POST", headers, body: new URLSearchParams({ token }) })
      ).json();
    },
    /** Straight to the connector. */
    async revoke(node: Node, selector: Record<string, string>): Promise<void> {
      const request = {
        type: "exec",
        mbean: "beandeck:type=Tokens",
        operation: "revoke",
        arguments: [String(new URLSearchParams(selector)), ""],
      };
      const headers = { authorization: `Basic ${btoa(`beandeck:${password}`)}` };
      const answer = await (
        await fetch(`${node.jolokia.url}/`, { method: "POST", headers, body: JSON.stringify(request) })
      ).json();
      if (!answer.value?.applied) throw new Error(JSON.stringify(answer));
    },
  };
}

async function startStallingProxy(directoryUrl: string, lifetime: Lifetime): Promise<string> {
  const proxy = createServer(async ({ url }, response) => {
    if (url === "/users/slow") return;
    const answer = await fetch(directoryUrl + url);
    response.writeHead(answer.status, { "content-type": "application/json" }).end(await answer.text());
  });
  const port = await reservePort();
  await once(proxy.listen(port, LOOPBACK), "listening");
  lifetime.defer(() => proxy.close().closeAllConnections());
  return loopbackUrl(port);
}
