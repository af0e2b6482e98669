import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { build, type RunTool } from "../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { OAuthClient } from "../../cli/demo/traffic/oauth";
import { inProject } from "../../cli/project";
import { lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { type Child, Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";
import { QUICK_START } from "./bookshop";
import { layOutStarter } from "./starter";

const BOOTS = ["3", "4"] as const;
export const LOGIN_SECRET = "the-login-servers-secret";
export const BUYER = { username: "buyer", password: LOGIN_SECRET };

interface LoginServerOptions {
  boot: (typeof BOOTS)[number];
  withStarter?: boolean;
  properties?: Record<string, string>;
}

const built = (boot: string, ...path: string[]) => inProject("jvm/login-server", `boot-${boot}`, "target", ...path);

export function buildLoginServer(lifetime: Lifetime): Promise<void> {
  const modules = BOOTS.map((boot) => `login-server/boot-${boot}`).join();
  const args = mavenArguments("-Pbookshop,older-boots", "-pl", modules, "-Dmaven.test.skip", "package");
  const step = {
    name: "login-server",
    title: "Building the login server",
    inputs: ["jvm/pom.xml", "jvm/login-server"],
    outputs: BOOTS.map((boot) => built(boot, "classes/example/login/LoginServer.class")),
    run: (tool: RunTool) => tool(requireToolchain().maven, args, mavenEnvironment()),
  };
  return build([[step]], lifetime);
}

/** The properties for a JDBC store in a MySQL database whose user has its name. */
export function storeIn(jdbcUrl: string): Record<string, string> {
  return {
    "login.jdbc-store": "true",
    "spring.datasource.url": jdbcUrl,
    "spring.datasource.username": jdbcUrl.slice(jdbcUrl.lastIndexOf("/") + 1),
    "spring.datasource.password": LOGIN_SECRET,
  };
}

/** Starts the application of jvm/login-server. */
export async function startLoginServer({ boot, withStarter, properties }: LoginServerOptions, lifetime: Lifetime) {
  await buildLoginServer(lifetime);
  const directory = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
  const [port, log] = [await reservePort(), join(directory, "login.log")];
  const url = loopbackUrl(port);
  const classPath = [
    built(boot, "classes"),
    built(boot, "lib", "*"),
    ...(withStarter ? [layOutStarter(directory)] : []),
  ];
  const settings = Object.entries({ "server.port": port, "login.secret": LOGIN_SECRET, ...properties });
  const args = [
    ...QUICK_START,
    "-cp",
    classPath.join(delimiter),
    "example.login.LoginServer",
    ...settings.map(([name, value]) => `--${name}=${value}`),
  ];

  async function start(): Promise<Child> {
    const started = await supervisor.start({
      name: "login",
      command: requireToolchain().java,
      args,
      cwd: directory,
      env: process.env,
      log,
    });
    const answers = () =>
      !started.isRunning() ||
      fetch(`${url}/oauth2/jwks`).then(
        ({ ok }) => ok,
        () => false,
      );
    if (!(await eventually(answers, 240_000, 100)) || !started.isRunning())
      throw new Error(`The login server did not start:\n\n${lastLines(log, 60)}`);
    return started;
  }
  let child = await start();

  return {
    url,
    pid: () => child.pid,
    log: () => readFileSync(log, "utf8"),
    async restart(): Promise<void> {
      await child.stop();
      child = await start();
    },
    client: (id: "jwt" | "opaque" | "billing", issuer = url) =>
      new OAuthClient(issuer, { id, secret: `${id}-${LOGIN_SECRET}` }, "http://127.0.0.1/callback"),
    /** Undefined if introspection fails. */
    async isActive(token: string): Promise<boolean | undefined> {
      const headers = { authorization: `Basic ${btoa(`jwt:jwt-${LOGIN_SECRET}`)}` };
      const response = await fetch(`${url}/oauth2/introspect`, {
        method: "POST",
        headers,
        body: new URLSearchParams({ token }),
        redirect: "manual",
      });
      return response.ok ? (await response.json()).active : undefined;
    },
  };
}
