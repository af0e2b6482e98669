import { copyFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { hibernateJar, sampleJars } from "../build/jvm";
import { POLICY_FILE } from "../joining/policy";
import type { Instance } from "../serve/instance";
import { Failure } from "../system/failure";
import { lastLines, materialise, writePrivate } from "../system/files";
import { LOOPBACK } from "../system/ports";
import { say } from "../system/progress";
import type { Child } from "../system/supervisor";
import { eventually } from "../system/wait";
import { nodeEnvironment } from "./environment";
import { allNodes, type DemoPlan, type NodePlan } from "./plan";
import type { NodeName } from "./state";

const JVM_FLAGS = [
  // The JVMs share a laptop, and are started often.
  ...["-Xms64m", "-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"],
  // Without it most Jolokia calls on a kept-alive connection stall for 40 ms.
  "-Dsun.net.httpserver.nodelay=true",
];
const START_TIMEOUT_MS = 240_000;

/** The demo's JVMs. One that dies stays down until it is asked for, since an outage is part of what the demo shows. */
export class Fleet {
  readonly #children = new Map<NodeName, Child>();
  readonly #expectedToRun = new WeakSet<Child>();

  constructor(
    private readonly instance: Instance,
    private readonly plan: DemoPlan,
    private readonly java: string,
    private readonly directory: string,
  ) {}

  async startAll(): Promise<void> {
    await this.#copyJars();
    const nodes = allNodes(this.plan);
    for (const node of nodes) await this.#launch(node);
    // The supervisor would stop them one after another.
    this.instance.lifetime.defer(() => Promise.all(nodes.map(({ node }) => this.stop(node))));
    await Promise.all(nodes.map((node) => this.#awaitHealthy(node)));
  }

  async restart(name: NodeName): Promise<void> {
    await this.stop(name);
    for (const node of allNodes(this.plan).filter(({ node }) => node === name)) {
      await this.#launch(node);
      await this.#awaitHealthy(node);
    }
  }

  async stop(name: NodeName): Promise<void> {
    const child = this.#childOf(name);
    this.#expectedToRun.delete(child);
    await child.stop();
  }

  pidOf(name: NodeName): number {
    return this.#childOf(name).pid;
  }

  /** A JVM reads its jar for as long as it runs, and Maven rewrites jars in place. */
  async #copyJars(): Promise<void> {
    const jars = { ...sampleJars, ...(this.plan.shopHibernate.length > 0 && { "shop-hibernate": hibernateJar }) };
    for (const [name, source] of Object.entries(jars)) {
      const { size, mtimeMs } = await stat(source);
      const copy = join(this.directory, `${name}.jar`);
      await materialise(copy, `${size} ${mtimeMs}`, () => copyFile(source, copy));
    }
  }

  async #launch(plan: NodePlan): Promise<void> {
    const agentConfig = `${plan.node}.jolokia.properties`;
    const agent = { host: LOOPBACK, port: new URL(plan.jolokia).port, ...this.plan.jolokia, discoveryEnabled: false };
    const properties = Object.entries({ ...agent, policyLocation: pathToFileURL(POLICY_FILE) }).map(
      ([key, value]) => `${key}=${value}\n`,
    );
    writePrivate(join(this.directory, agentConfig), properties.join(""));

    // Nothing else is inherited: Spring would read the user's SPRING_* and SERVER_* variables as configuration.
    const { PATH, LANG, TZ, NODE_ENV } = process.env;
    const child = await this.instance.supervisor.start({
      name: plan.node,
      command: this.java,
      // Relative paths, because the agent's option syntax cannot carry every character of a directory's name.
      args: [...JVM_FLAGS, `-javaagent:jolokia.jar=config=${agentConfig}`, "-jar", `${plan.app}.jar`],
      cwd: this.directory,
      env: { PATH, LANG, TZ, NODE_ENV, ...nodeEnvironment(this.plan, plan) },
      log: this.#logOf(plan.node),
      graceMs: 3000,
    });
    this.#children.set(plan.node, child);
  }

  async #awaitHealthy({ node, url }: NodePlan): Promise<void> {
    const child = this.#childOf(node);
    const log = this.#logOf(node);
    const settled = await eventually(async () => !child.isRunning() || (await isHealthy(url)), START_TIMEOUT_MS, 250);
    if (!settled || !child.isRunning()) {
      throw new Failure(`${node} did not start. The end of ${log}:\n\n${lastLines(log, 40)}`);
    }
    this.#expectedToRun.add(child);
    void child.exited.then(() => {
      if (this.#expectedToRun.has(child)) say(`${node} has exited. \`beandeck demo restart ${node}\` brings it back.`);
    });
  }

  #childOf(name: NodeName): Child {
    const child = this.#children.get(name);
    if (!child) throw new Failure(`${name} runs only in \`beandeck demo --hibernate\`.`);
    return child;
  }

  #logOf(name: NodeName): string {
    return join(this.instance.settings.dataDir, "logs", `${name}.log`);
  }
}

async function isHealthy(url: string): Promise<boolean> {
  try {
    const response = await fetch(`${url}/health`, { signal: AbortSignal.timeout(5000) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
