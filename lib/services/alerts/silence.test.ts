import { afterEach, beforeEach, expect, test } from "vitest";
import { httpReceiver, SIGNING_KEY } from "@/e2e/support/receivers";
import { stagedConsole } from "@/e2e/support/staged-console";
import { MASK } from "@/lib/base/values/secrets";

const [SMOKE, CLEAR] = [{ a: { smoke: "Smoke", heat: 1 } }, { a: { heat: 1 } }];

const stage = stagedConsole();
let http;
beforeEach(async () => {
  http = await httpReceiver();
  await stage.call("POST", "/alert-rules", { name: "Smoke", finding: "oven.*", for: 0, resolveAfter: 0 });
});
afterEach(() => http.close());

const silence = (fields = {}) => stage.call("POST", "/silences", { for: "1m", reason: "Baking", ...fields });

/** Leaves an alert's message in the retry queue of a channel that works again. */
async function failOnce(channel = { kind: "webhook", key: SIGNING_KEY }) {
  await stage.call("POST", "/alert-channels", { name: "out", url: http.url, ...channel });
  http.status = 503;
  await stage.run(1, SMOKE);
  http.status = 200;
  expect(http.requests.splice(0)).toHaveLength(1);
}

test("a message in the retry queue is held back by a silence, and sent when that ends", async () => {
  await failOnce();
  await silence();
  await stage.run(10, SMOKE);
  expect(http.requests).toEqual([]);
  await stage.run(3, SMOKE);
  expect(http.requests.map(({ json }) => json.type)).toEqual(["alert.firing"]);
});

test("a channel that never got a silenced alert is not told of its end", async () => {
  await failOnce();
  await silence();
  await stage.run(15, CLEAR);
  expect(http.requests).toEqual([]);
});

test("Alertmanager gets a silenced alert again only if it has got it before", async () => {
  await failOnce({ kind: "alertmanager" });
  await silence();
  await stage.run(10, SMOKE);
  expect(http.requests).toEqual([]);
  await stage.run(3, SMOKE);
  await silence({ for: "1h" });
  await stage.run(14, SMOKE);
  expect(http.requests).toHaveLength(2);
});

test("a test that is delivered ends the wait of the messages that failed", async () => {
  await failOnce();
  await stage.call("POST", "/alert-channels/out/test");
  await stage.deliver();
  expect((await stage.call("GET", "/alert-channels")).items).toMatchObject([{ waiting: 0, problem: null }]);
});

test("a silence on a label that nothing has is accepted with a warning", async () => {
  await stage.run(1, CLEAR);
  expect((await silence({ labels: "node=a, oven=left" })).warning).toBeUndefined();
  expect(await silence({ labels: "node=a, oven=Left" })).toMatchObject({
    status: 201,
    warning: expect.stringContaining("has oven=Left, so this silence matches nothing"),
  });
});

test("someone who is limited to one app sees no label value of another", async () => {
  await stage.run(1, CLEAR);
  await stage.services.db.node.create({ data: { app: "vault", name: "vault-1", url: "v", state: { create: {} } } });
  for (const node of ["a", "vault-1"]) {
    await stage.call("POST", "/alert-rules", { name: `On ${node.length}`, finding: "node.*", labels: { node } });
    await silence({ labels: { node } });
  }
  for (const path of ["/alert-rules", "/silences"]) {
    const nodesSeen = async (apps) =>
      (await stage.call("GET", path, undefined, "viewer", apps)).items
        .flatMap(({ labels }) => labels.node ?? [])
        .sort();
    expect(await nodesSeen(["bakery"])).toEqual(["a", MASK]);
    expect(await nodesSeen([])).toEqual(["a", "vault-1"]);
  }
});
