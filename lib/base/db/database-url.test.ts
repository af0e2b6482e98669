import { expect, test } from "vitest";
import { parseDatabaseUrl } from "./database-url";

const ways = (url, env = {}) =>
  parseDatabaseUrl(url, env).tls.map((tls) => (tls ? (tls.rejectUnauthorized ? "verified" : "encrypted") : "plain"));

test("a URL without sslmode tries TLS first, unless the server is on this machine or PGSSLMODE says otherwise", () => {
  expect(ways("postgres://u:p@db.example.test:5432/d")).toEqual(["encrypted", "plain"]);
  expect(ways("postgres://u:p@[::1]/d")).toEqual(["plain", "encrypted"]);
  expect(ways("postgres://u@/d?host=/run/postgresql&sslmode=require")).toEqual(["plain"]);
  expect(ways("postgres://u:p@db.example.test/d", { PGSSLMODE: "verify-full" })).toEqual(["verified"]);
  expect(ways("postgres://u:p@db.example.test/d?sslmode=disable", { PGSSLMODE: "verify-full" })).toEqual(["plain"]);
});

test("a host's own option is passed on, and the place names no credentials", () => {
  const url = "postgresql://u:p%40ss@ep-1.example.test/d?sslmode=require&options=endpoint%3Dep-1";
  expect(parseDatabaseUrl(url, {})).toMatchObject({
    place: "ep-1.example.test:5432/d",
    config: { options: "endpoint=ep-1 -c TimeZone=UTC" },
  });
});
