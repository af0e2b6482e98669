import { expect, test } from "vitest";
import { readSettings } from "./settings";

test("listens on loopback, whatever the machine is called", () => {
  expect(readSettings({ HOSTNAME: "build-7", PORT: "" })).toMatchObject({ host: "127.0.0.1", port: 3000 });
});

test.each([
  ["0.0.0.0", "http://127.0.0.1:3000"],
  ["::1", "http://[::1]:3000"],
])("prints an address that a browser can open for the host %s", (host, url) => {
  expect(readSettings({ BEANDECK_HOST: host }).url).toBe(url);
});

test.each(["0", "65536", "80.5", "0x50", "http"])("refuses the port %s", (port) => {
  expect(() => readSettings({ PORT: port })).toThrow(`PORT must be a number from 1 to 65535, not "${port}"`);
});

test.each([
  "mysql://app:hunter2@db/app",
  "jdbc:postgresql://db/app?password=hunter2",
  "postgres://app:hunter2#@db/app",
  "postgres://app:123/hunter2@db/app",
  "postgres://app:123?hunter2@db/app",
  "postgres://app:123#hunter2@db/app",
  "postgres://app:x@y/hunter2@db/app",
  "postgres://db/app&user=app&password=hunter2",
])("refuses the database address %s without repeating it", (url) => {
  expect(() => readSettings({ DATABASE_URL: url })).toThrow(/^DATABASE_URL must look like (?!.*hunter2)/);
});

test.each([
  "postgresql://app@/app?host=/run/postgresql",
  "postgresql://app@server:p=ss@db/app?sslmode=require",
  "postgresql://db/app?user=app@server&password=x",
])("accepts the database address %s", (url) => {
  expect(readSettings({ DATABASE_URL: url }).databaseUrl).toBe(url);
});

test("refuses a secret that is short enough to guess", () => {
  expect(() => readSettings({ BEANDECK_SECRET: "changeme" })).toThrow(/at least 32 characters/);
});
