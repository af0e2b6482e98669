import { ok } from "neverthrow";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { ChangeBus } from "@/lib/engine/contracts/change-bus";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { dispatch } from "./dispatch";
import { SharedReads } from "./shared-reads";

let api;
let computed;
let heat;

const GRANTS = { ada: [{ role: "admin", apps: [] }], bob: [{ role: "viewer", apps: ["other"] }] };
const response = z.object({ heat: z.number() });

async function handle() {
  computed++;
  return ok({ heat });
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["performance"] });
  [computed, heat] = [0, 200];
  const services = { changes: new ChangeBus(), settings: { pollMs: 5_000, url: "http://console.test" } };
  const endpoints = [
    endpoint({ route: "GET /apps/{app}/oven", summary: "", role: "viewer", shared: true, response, handle }),
    endpoint({
      route: "POST /apps/{app}/oven",
      summary: "",
      role: "operator",
      response,
      handle: async () => ok({ heat: ++heat }),
    }),
  ];
  const identify = async (headers) => ({ userId: "1", email: "", grants: GRANTS[headers.get("user")] });
  api = { services, endpoints, identify, shared: new SharedReads(services) };
});
afterEach(() => vi.useRealTimers());

const send = (headers = {}, method = "GET") =>
  dispatch(
    api,
    new Request("http://console.test/apps/bakery/oven", { method, headers: { user: "ada", ...headers } }),
    "/apps/bakery/oven",
  );

test("an answer is computed once for each change of its app", async () => {
  await Promise.all([send(), send(), send()]);
  api.services.changes.publish({ app: "other", polled: true });
  await send();
  expect(computed).toBe(1);
  api.services.changes.publish({ app: "bakery", polled: true });
  await send();
  vi.advanceTimersByTime(5_000);
  await send();
  expect(computed).toBe(3);
});

test("it is shared only after authorisation", async () => {
  await send();
  expect((await send({ user: "bob" })).status).toBe(403);
});

test("a caller reads its own write, and gets 304 only for what is unchanged", async () => {
  const known = { "if-none-match": (await send()).headers.get("etag") };
  api.services.changes.publish({ app: "bakery", polled: true });
  expect((await send(known)).status).toBe(304);
  await send({}, "POST");
  expect(await (await send(known)).json()).toEqual({ heat: 201 });
});
