import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { test as base, expect } from "@playwright/test";
import { withConnection } from "../../cli/database/connect";
import { embeddedUrl } from "../../cli/database/embedded";
import { Lifetime } from "../../cli/system/lifetime";
import { installation, signInPrinted } from "../support/beandeck";
import { apiClient, giveCookie, sessionCookie } from "../support/fixtures";
import { startHost } from "../support/hosts";
import { forwardingTo } from "../support/stand-in";

export { expect };

export const POLL_MS = 1_000;
export const LAB = { host: "eclipselink-5.0", connector: true } as const;

export const test = base.extend({
  /** A real JVM with the connector, which the tests of one worker share. */
  lab: [
    async ({ browserName: _ }, use) => {
      const lab = await startHost(LAB);
      await use(lab);
      await lab.stop();
    },
    { scope: "worker", timeout: 300_000 },
  ],
  lifetime: async ({ browserName: _ }, use) => {
    const lifetime = new Lifetime();
    await use(lifetime);
    await lifetime.end();
  },
});

/** `beandeck serve` on a new data directory, with its admin signed in. */
export async function startDeck(lifetime, env = {}) {
  const own = await installation({ BEANDECK_POLL_SECONDS: String(POLL_MS / 1000), ...env });
  lifetime.defer(own.remove);
  const admin = signInPrinted(await own.start("serve"));
  const cookie = await sessionCookie(own.url, admin);
  const api = apiClient(own.url, { cookie });
  const databaseUrl = env.DATABASE_URL ?? embeddedUrl(own.dataDir, "beandeck");
  return {
    ...own,
    admin,
    cookie,
    api,
    sql: (sql, values = []) => withConnection(databaseUrl, async (client) => (await client.query(sql, values)).rows),
    nodeOf: async (app) => (await api.get("/nodes")).items.find((node) => node.app === app),
    findings: async (app) => (await api.get(`/apps/${encodeURIComponent(app)}/findings`)).items,
    /** Adds a node as an app of its own, and answers its id. */
    async watch(app, jolokia) {
      const { body } = await api.call("POST", "/nodes", { app, node: "one", ...jolokia });
      expect(body).toHaveProperty("id");
      return body.id;
    },
    async open(page, path) {
      await giveCookie(page.context(), own.url, cookie);
      await page.goto(own.url + path);
      await expect(page.getByText("Live", { exact: true })).toBeVisible();
    },
  };
}

/** One console for all the tests of a file. Use the answer only inside tests. */
export function deckForTests(env = {}) {
  const deck = {};
  const lifetime = new Lifetime();
  test.beforeAll(async () => void Object.assign(deck, await startDeck(lifetime, env)));
  test.afterAll(() => lifetime.end());
  return deck;
}

/**
 * Another port to the lab's agent. `proxy.answer` is given each request, a way to pass it on, and the response to write;
 * by default it writes what the JVM answers.
 */
export async function proxyTo(lab, lifetime) {
  const forward = forwardingTo(lab.jolokia.url);
  const passing = async ({ pass, response }) => response.end(await pass());
  const server = createServer(async (request, response) => {
    try {
      const body = await text(request);
      const pass = async (sent = body) => String((await forward(sent, request.headers.authorization ?? "")).body);
      await (request.headers.authorization ? proxy.answer({ body, pass, response }) : response.writeHead(401).end());
    } catch {
      response.destroy();
    }
  });
  lifetime.defer(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const proxy = {
    jolokia: { ...lab.jolokia, url: `http://127.0.0.1:${server.address().port}/jolokia` },
    answer: passing,
    restore: () => Object.assign(proxy, { answer: passing }),
    /** From now on, passes each unit's snapshot through `edit`, which changes it or answers a text in its place. */
    editSnapshots(edit) {
      const edited = (key, value) => {
        // A brief that is of no use makes the console ask for the snapshot.
        if (key === "Brief") return "{}";
        if (key !== "Snapshot") return value;
        const snapshot = JSON.parse(value);
        const instead = edit(snapshot);
        return typeof instead === "string" ? instead : JSON.stringify(snapshot);
      };
      proxy.answer = async ({ pass, response }) => response.end(JSON.stringify(JSON.parse(await pass(), edited)));
    },
  };
  return proxy;
}

export async function sizeInJvm(lab, entity) {
  const mbean = `beandeck:type=Cache,unit="lab",entity="${entity}"`;
  return lab.askJolokia({ type: "read", mbean, attribute: "Size" });
}
