import { errAsync, okAsync } from "neverthrow";
import { beforeEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { problem } from "@/lib/base/http/problem";
import { rateLimit } from "@/lib/base/http/rate-limit";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { dispatch } from "./dispatch";

const CONSOLE = "http://console.test";
const handle = vi.fn();
beforeEach(() => {
  handle.mockReset().mockImplementation(() => okAsync({ name: "rye", secret: "not in the schema" }));
});

const common = { summary: "", response: z.object({ name: z.string() }), handle };
const endpoints = [
  endpoint({ ...common, route: "GET /apps/{app}/loaves", role: "viewer", query: z.object({ n: z.coerce.number() }) }),
  endpoint({ ...common, route: "POST /apps/{app}/loaves", role: "operator", body: z.object({ name: z.string() }) }),
  endpoint({ ...common, route: "POST /questions", role: "viewer", changesNothing: true }),
  endpoint({ ...common, route: "GET /ovens", role: "viewer" }),
  endpoint({ ...common, route: "GET /apps", role: "viewer", keepsToApps: true }),
];

const as = (role, apps = []) => ({ userId: "1", email: "user@example.test", grants: [{ role, apps }] });

async function call(actor, route, { body, headers, settings, database, ...api } = {}) {
  const [method, path] = route.split(" ");
  const request = new Request(CONSOLE + path, { method, body, headers });
  const db = { $executeRaw: database ?? (async () => 0) };
  const services = { settings: { url: CONSOLE, ...settings }, db };
  const response = await dispatch(
    { services, endpoints, identify: async () => actor, ...api },
    request,
    new URL(request.url).pathname,
  );
  return { status: response.status, headers: response.headers, body: await response.json() };
}

test("the handler gets the caller and parsed input, and only the response schema's fields are returned", async () => {
  const { status, body, headers } = await call(as("viewer"), "GET /apps/the%20shop/loaves?n=3");
  expect([status, body, headers.get("cache-control")]).toEqual([200, { name: "rye" }, "no-store"]);
  expect(handle.mock.calls).toMatchObject([[{ actor: as("viewer"), params: { app: "the shop" }, query: { n: 3 } }]]);
});

const POST = "POST /apps/shop/loaves";
const body = JSON.stringify({ name: "rye" });

test.each([
  ["no caller", undefined, "GET /ovens", {}, 401, "Sign in"],
  ["no caller, before the route is looked up", undefined, "GET /nowhere", {}, 401, "Sign in"],
  ["an unknown route", as("admin"), "GET /nowhere", {}, 404, "There is no route /nowhere"],
  ["another method", as("admin"), "DELETE /apps/shop/loaves", {}, 405, "takes GET or POST"],
  ["a lower role", as("viewer"), POST, { body }, 403, "needs the operator role"],
  ["a lower role, before the body is read", as("viewer"), POST, { body: "{" }, 403, "needs the operator role"],
  ["a role in another app", as("admin", ["auth"]), POST, { body }, 403, "for shop"],
  ["a role in one app on a route for all apps", as("admin", ["shop"]), "GET /ovens", {}, 403, "for all apps"],
  ["a registrar that reads", as("registrar"), "GET /apps", {}, 403, "needs the viewer role"],
  ["a write in read-only mode", as("admin"), POST, { body, settings: { readOnly: true } }, 403, "read-only"],
  ["a write from another site", as("admin"), POST, { body, headers: { origin: "http://a.test" } }, 403, "other sites"],
  ["a bad query", as("admin"), "GET /apps/shop/loaves?n=many", {}, 400, "n: "],
  ["a body that is not JSON", as("admin"), POST, { body: "{" }, 400, "not valid JSON"],
  ["a missing field", as("admin"), POST, { body: "{}" }, 400, "name: is required"],
])("%s is refused without reaching the handler", async (_, actor, route, options, status, detail) => {
  const answer = await call(actor, route, options);
  expect(answer).toMatchObject({ status, body: { status, detail: expect.stringContaining(detail) } });
  expect(answer.headers.get("content-type")).toBe("application/problem+json");
  expect(handle).not.toHaveBeenCalled();
});

test("a POST that changes nothing is served in read-only mode", async () => {
  expect((await call(as("viewer"), "POST /questions", { settings: { readOnly: true } })).status).toBe(200);
});

test("a role in one app reaches a route that filters by app itself, and reads work in read-only mode", async () => {
  expect((await call(as("viewer", ["shop"]), "GET /apps", { settings: { readOnly: true } })).status).toBe(200);
});

test("a caller over the rate limit is told how long to wait, and other callers are not affected", async () => {
  const limit = rateLimit(0.1);
  expect((await call(as("viewer"), "GET /ovens", { limit })).status).toBe(200);
  const refused = await call(as("viewer"), "GET /ovens", { limit });
  expect([refused.status, Number(refused.headers.get("retry-after")) > 0]).toEqual([429, true]);
  expect((await call({ ...as("viewer"), token: "script" }, "GET /ovens", { limit })).status).toBe(200);
});

test("reads wait for the read limiter, and writes do not", async () => {
  const limitRead = vi.fn((read) => read());
  await call(as("admin"), POST, { body, limitRead });
  expect(limitRead).not.toHaveBeenCalled();
  await call(as("admin"), "GET /ovens", { limitRead });
  expect(limitRead).toHaveBeenCalledOnce();
});

test("a handler's problem is returned as it is", async () => {
  handle.mockImplementation(() => errAsync(problem(409, "The oven is in use.")));
  expect(await call(as("admin"), "GET /ovens")).toMatchObject({ status: 409, body: { detail: "The oven is in use." } });
});

test("an exception's message never reaches the caller, and a database outage is named", async () => {
  handle.mockRejectedValue(new Error("password=hunter2"));
  const failed = await call(as("admin"), "GET /ovens");
  expect([failed.status, failed.body.detail]).toEqual([500, "The console failed to answer. Its log has the cause."]);

  const outage = await call(as("admin"), "GET /ovens", { database: () => Promise.reject(new Error("refused")) });
  expect([outage.status, outage.body.detail]).toEqual([503, "The console cannot reach its database."]);
});

test("an open response learns that the caller has lost a role", async () => {
  let actor = as("admin");
  await call(undefined, "GET /ovens", { identify: async () => actor });
  const [[{ stillAllowed }]] = handle.mock.calls;
  expect(await stillAllowed()).toBe(true);
  actor = as("viewer");
  expect(await stillAllowed()).toBe(false);
});
