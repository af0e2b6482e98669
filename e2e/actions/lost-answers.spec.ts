import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { test as base, expect } from "../support/fixtures";
import { cacheInJvm, demo, jolokia } from "../support/outside";

/** A second way to shop-1, through a proxy that cuts the connection at each `configure`, before or after passing it on. */
const test = base.extend({
  faulty: async ({ api }, use) => {
    const proxy = { delivers: true, cut: undefined };
    const server = createServer(async (request, response) => {
      const body = await text(request);
      const pass = () =>
        fetch(new URL(request.url, demo().shop[0].jolokia), {
          method: "POST",
          headers: { authorization: request.headers.authorization },
          body,
        });
      if (!body.includes('"configure"')) return response.end(await (await pass()).text());
      // The console may follow with one of its own, to restore a kept size.
      proxy.cut ??= JSON.parse(body)[0];
      if (proxy.delivers) await pass();
      request.socket.destroy();
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const { body: node } = await api.call("POST", "/nodes", {
      app: "faulty",
      url: `127.0.0.1:${server.address().port}`,
      ...demo().jolokia,
    });
    await use(proxy);
    await api.call("DELETE", `/nodes/${node.id}`);
    await api.act({ kind: "cache.configure", entity: "Review", size: 100 });
    server.close().closeAllConnections();
  },
});

const size = async () => (await cacheInJvm(demo().shop[0], "Review")).Size;

async function settled(api) {
  const { body } = await api.act({ kind: "cache.configure", entity: "Review", size: 777 }, "faulty");
  expect(body.results).toMatchObject([{ outcome: "unknown", reason: expect.stringContaining("broke") }]);
  const result = async () => (await api.get("/audit?app=faulty")).items.find(({ id }) => id === body.id).results[0];
  await expect.poll(result).toHaveProperty("settledAt");
  return result();
}

test("an action whose answer is lost is unknown, and is then settled as applied", async ({ api, faulty }) => {
  faulty.delivers = true;
  expect(await settled(api)).toMatchObject({ outcome: "applied", before: { size: 100 }, after: { size: 777 } });
  expect(await size()).toBe(777);
});

test("an action whose request is lost is settled as refused, and stays so if the request turns up late", async ({
  api,
  faulty,
}) => {
  faulty.delivers = false;
  expect(await settled(api)).toMatchObject({ outcome: "refused", reason: expect.stringContaining("never ran") });
  expect(await jolokia(demo().shop[0], faulty.cut)).toMatchObject({ applied: false });
  expect(await size()).toBe(100);
});
