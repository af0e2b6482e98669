import { randomBytes } from "node:crypto";
import { Lifetime } from "../../cli/system/lifetime";
import { reservePort } from "../../cli/system/ports";
import { beandeck, beandeckWith } from "./beandeck";
import { test as base, expect } from "./fixtures";
import { jcmd } from "./jcmd";
import { demo } from "./outside";

/** `app` is one of the test's own in the demo's console, whose nodes are removed afterwards. */
export const test = base.extend({
  lifetime: async ({ browserName: _ }, use) => {
    const lifetime = new Lifetime();
    await use(lifetime);
    await lifetime.end();
  },
  app: async ({ api }, use) => {
    const app = appIn(api, `agent-${randomBytes(3).toString("hex")}`);
    await use(app);
    await app.remove();
  },
});

export function appIn(api, name) {
  const list = async (what) => (await api.get(`/apps/${name}/${what}`)).items ?? [];
  const nodes = async () => (await api.get("/nodes")).items.filter(({ app }) => app === name);
  return {
    name,
    list,
    nodes,
    cache: async (entity, unit?) =>
      (await list("caches")).find((each) => each.entity === entity && each.unit === (unit ?? each.unit)),
    /** Each pool's maximum, by its name. */
    pools: async () => Object.fromEntries((await list("pools")).map((pool) => [pool.name, pool.max])),
    libraries: async () => Object.fromEntries((await list("inventory")).map((each) => [each.library, each])),
    attach: async (pid, ...more) =>
      beandeck("attach", String(pid), "--app", name, "--port", String(await reservePort()), ...more),
    async applied(action) {
      const { body } = await api.act(action, name);
      expect(body.results, JSON.stringify(body)).toMatchObject([{ outcome: "applied" }]);
    },
    async remove() {
      for (const { id } of await nodes()) await api.call("DELETE", `/nodes/${id}`, {});
    },
  };
}

export const detach = (pid) => beandeck("detach", String(pid));

/** The flag and the variables with which a JVM joins the demo's console as it starts. With `tls` it listens. */
export async function withJavaAgent(options: Record<string, string> = {}) {
  const jar = (await beandeckWith({}, "agent", "--path")).stdout.trim();
  const pairs = Object.entries(options.tls ? { port: await reservePort(), ...options } : options).map((pair) =>
    pair.join("="),
  );
  return {
    flags: [`-javaagent:${jar}=${pairs.join()}`],
    environment: { BEANDECK_URL: demo().console.url, BEANDECK_TOKEN: demo().console.apiToken },
  };
}

/** Those that outlive a full collection. While one does, so do all the classes that it has loaded. */
export async function agentClassLoadersIn(pid) {
  const histogram = await jcmd(pid, "GC.class_histogram");
  return Number(/(\d+) +\d+ +dev\.beandeck\.agent\.IsolatedLoader$/m.exec(histogram)?.[1] ?? 0);
}

/** Repeats a request on several connections until `stop()`, which answers how many succeeded and how others failed. */
export function keepRequesting(request: (turn: number) => Promise<unknown>, lifetime: Lifetime) {
  const tally = { answered: 0, failures: [] };
  let stopped = false;
  const loops = [1, 2, 3, 4].map(async () => {
    while (!stopped && tally.failures.length < 10) {
      await request(tally.answered).then(
        () => tally.answered++,
        (error) => tally.failures.push(String(error)),
      );
    }
  });
  async function stop() {
    stopped = true;
    await Promise.all(loops);
    return tally;
  }
  lifetime.defer(stop);
  return { stop };
}
