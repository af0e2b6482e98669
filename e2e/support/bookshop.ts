import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { build, type RunTool } from "../../cli/build/build";
import { mavenArguments, mavenEnvironment } from "../../cli/build/jvm";
import { requireToolchain } from "../../cli/build/toolchain";
import { inProject } from "../../cli/project";
import { lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";
import { layOutStarter } from "./starter";

const BOOTS = ["2.7", "3", "4"] as const;

export interface BookshopOptions {
  boot: (typeof BOOTS)[number];
  /** By default an executable jar. The other two are for Boot 3. */
  as?: "war" | "with-starter";
  /** For Boot 2.7 and 3: a folder with more jars for the executable jar's class path. */
  libraries?: string;
  java?: string;
  /** In place of those that make a test's JVM start quickly. */
  tuning?: string[];
  flags?: string[];
  environment?: Record<string, string>;
}

export type Bookshop = Awaited<ReturnType<typeof startBookshop>>;

export const QUICK_START = ["-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"];

const built = (boot: string, ...path: string[]) => inProject("jvm/bookshop", `boot-${boot}`, "target", ...path);

export function buildBookshop(lifetime: Lifetime): Promise<void> {
  const modules = BOOTS.map((boot) => `bookshop/boot-${boot}`).join();
  const args = mavenArguments("-Pbookshop,older-boots", "-pl", modules, "-Dmaven.test.skip", "package");
  const step = {
    name: "bookshop",
    title: "Building the bookshop",
    inputs: ["jvm/pom.xml", "jvm/bookshop"],
    outputs: BOOTS.map((boot) => built(boot, "bookshop.jar")),
    run: (tool: RunTool) => tool(requireToolchain().maven, args, mavenEnvironment()),
  };
  return build([[step]], lifetime);
}

/** Starts the application of jvm/bookshop, and resolves as soon as it answers. */
export async function startBookshop(options: BookshopOptions, lifetime: Lifetime) {
  await buildBookshop(lifetime);
  const directory = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
  const [port, log] = [await reservePort(), join(directory, "bookshop.log")];
  const args = [...(options.tuning ?? QUICK_START), ...(options.flags ?? []), ...layOut(options, directory, port)];
  const url = loopbackUrl(port) + (options.as === "war" ? "/bookshop" : "");

  async function ask(path: string, form?: Record<string, string>): Promise<string> {
    const response = await fetch(url + path, form && { method: "POST", body: new URLSearchParams(form) });
    if (!response.ok) throw new Error(`${path} answered ${response.status}: ${await response.text()}`);
    return response.text();
  }
  const json = async (path: string, form?: Record<string, string>) => JSON.parse(await ask(path, form));

  const startedAt = performance.now();
  const child = await supervisor.start({
    name: "bookshop",
    command: options.java ?? requireToolchain().java,
    args,
    cwd: directory,
    env: { ...process.env, ...options.environment },
    log,
  });
  const answers = () => !child.isRunning() || ask("/statements").then(Boolean, () => false);
  if (!(await eventually(answers, 240_000, 50)) || !child.isRunning()) {
    throw new Error(`The bookshop did not start:\n\n${lastLines(log, 60)}`);
  }

  return {
    url,
    pid: child.pid,
    startUpMs: performance.now() - startedAt,
    log: () => readFileSync(log, "utf8"),
    stop: () => child.stop(),
    title: (id: number) => ask(`/books/${id}`),
    titleFor: (tenant: string, id: number) => ask(`/tenants/${tenant}/books/${id}`),
    /** Reads the books with ids from 1 up, and answers how many of them came from the database. */
    async missesAmong(count: number): Promise<number> {
      const before = await json("/statements");
      for (let id = 1; id <= count; id++) await ask(`/books/${id}`);
      return (await json("/statements")) - before;
    },
    /** The serial number of a cached answer, which is new whenever the method has run. */
    quote: async (id: number): Promise<number> => (await json(`/quotes/${id}`)).serial,
    serial: (path: string): Promise<number> => json(path),
    ehcacheHits: (): Promise<number> => json("/ehcache-hits"),
    mbeans: (): Promise<string[]> => json("/mbeans"),
    threads: (): Promise<string[]> => json("/threads"),
    sql: (statement: string) => json("/sql", { statement }),
    connectionsLentBy: (pool: string): Promise<number> => json("/borrow-all", { pool }),
    openArchive: () => json("/open-archive", {}),
    /** Tomcat deploys and undeploys what is put into and taken out of its folder. */
    deploy(name: string, fill = layOutWar): void {
      // Moved in whole, or Tomcat would deploy it half copied.
      fill(join(directory, name));
      renameSync(join(directory, name), join(directory, "webapps", name));
    },
    undeploy: (name: string) => rmSync(join(directory, "webapps", name), { recursive: true }),
  };
}

/** Answers the JVM's arguments. */
function layOut({ boot, as, libraries }: BookshopOptions, directory: string, port: number): string[] {
  if (as === "war") return layOutTomcat(directory, port);
  if (libraries) {
    const launcher = `org.springframework.boot.loader.${boot === "2.7" ? "" : "launch."}PropertiesLauncher`;
    return [`-Dloader.path=${libraries}`, "-cp", built(boot, "bookshop.jar"), launcher, `--server.port=${port}`];
  }
  if (as === undefined) return ["-jar", built(boot, "bookshop.jar"), `--server.port=${port}`];

  const classPath = [built(boot, "classes"), built(boot, "lib", "*"), layOutStarter(directory)].join(delimiter);
  return ["-cp", classPath, "example.bookshop.BookshopApplication", `--server.port=${port}`];
}

function layOutTomcat(directory: string, port: number): string[] {
  const home = built("3", "apache-tomcat-10.1.59");
  cpSync(join(home, "conf"), join(directory, "conf"), { recursive: true });
  writeFileSync(
    join(directory, "conf/server.xml"),
    `<Server port="-1">
      <Listener className="org.apache.catalina.core.JreMemoryLeakPreventionListener"/>
      <Listener className="org.apache.catalina.core.ThreadLocalLeakPreventionListener"/>
      <Service name="Catalina">
        <Connector address="${LOOPBACK}" port="${port}"/>
        <Engine name="Catalina" defaultHost="localhost" backgroundProcessorDelay="1">
          <Host name="localhost" appBase="webapps"/>
        </Engine>
      </Service>
    </Server>`,
  );
  layOutWar(join(directory, "webapps/bookshop"));
  return [
    ...["-cp", ["bootstrap.jar", "tomcat-juli.jar"].map((jar) => join(home, "bin", jar)).join(delimiter)],
    // Tomcat's own logging works only if nothing has set logging up before it.
    "-Djava.util.logging.manager=org.apache.juli.ClassLoaderLogManager",
    // Two WARs cannot both export their beans under the same names.
    "-Dspring.jmx.enabled=false",
    ...[`-Dcatalina.home=${home}`, `-Dcatalina.base=${directory}`, "org.apache.catalina.startup.Bootstrap", "start"],
  ];
}

function layOutWar(war: string): void {
  cpSync(built("3", "classes"), join(war, "WEB-INF/classes"), { recursive: true });
  const filter = (jar: string) => !basename(jar).startsWith("tomcat-embed");
  cpSync(built("3", "lib"), join(war, "WEB-INF/lib"), { recursive: true, filter });
}
