import { describe, expect, test } from "vitest";
import { type CommandShape, describeCommands } from "../e2e/released/support/command-line";
import { missingFrom } from "../e2e/released/support/missing";
import { RELEASES } from "../e2e/released/support/releases";
import { readSettings as readConsoleSettings } from "../lib/server/environment";
import { actions } from "../lib/server/features";
import { readConfig } from "../lib/services/config/read";
import { findConsole } from "./api/client";
import { findToolchain } from "./build/toolchain";
import { serverPrograms } from "./database/binaries";
import { createProgram } from "./main";
import { readSettings } from "./serve/settings";

/** Why a call that was valid for the released command may now fail. */
function breaksOf(released: CommandShape, current: CommandShape | undefined): string[] {
  if (!current) return ["is gone"];
  const flags = Object.entries(released.flags)
    .filter(([flag, value]) => current.flags[flag] !== value)
    .map(([flag]) => `has lost or changed ${flag}`);
  const demands = current.mandatoryFlags
    .filter((flag) => !released.mandatoryFlags.includes(flag))
    .map((flag) => `now requires ${flag}`);
  const positions = Array.from({ length: Math.max(released.arguments.length, current.arguments.length) }, (_, at) => {
    const [before, now] = [released.arguments[at], current.arguments[at]];
    if (!now) return `has lost argument ${at + 1}`;
    if (now.required && !before?.required) return `now requires argument ${at + 1}`;
    const narrowed = before && now.choices && !before.choices?.every((choice) => now.choices.includes(choice));
    return narrowed ? `accepts less as argument ${at + 1}` : [];
  });
  return [...flags, ...demands, ...positions.flat()];
}

test("there is a release to compare with", () => {
  expect(RELEASES.map(({ version }) => version)).toContain("0.1.0");
});

describe.each(RELEASES)("release $version", ({ json, path }) => {
  test("every command still takes its arguments and flags", () => {
    const current = describeCommands(createProgram());
    const breaks = Object.entries(json<Record<string, CommandShape>>("command-line.json")).flatMap(([words, shape]) =>
      breaksOf(shape, current[words]).map((cause) => `${words} ${cause}`),
    );
    expect(breaks).toEqual([]);
  });

  test("its configuration file means what it meant", () => {
    const config = readConfig(path("every-section.yaml"), actions, { JOLOKIA_PASSWORD: "agent-password" });
    expect(config.isErr() && config.error).toBe(false);
    expect(missingFrom(config._unsafeUnwrap(), json("every-section.json"))).toEqual([]);
  });
});

// The names must never change. Those that only a running command shows are tested in e2e/released*.spec.ts.
describe("the released environment variables", () => {
  const secret = "s".repeat(32);
  const databaseUrl = "postgresql://user@database.example.test/beandeck";

  test("say where the console listens and keeps its data", () => {
    const variables = {
      PORT: "8080",
      BEANDECK_HOST: "::1",
      BEANDECK_DATA_DIR: "/srv/console",
      DATABASE_URL: databaseUrl,
      BEANDECK_SECRET: secret,
    };
    expect(readSettings(variables)).toMatchObject({
      port: 8080,
      host: "::1",
      dataDir: "/srv/console",
      databaseUrl,
      secret,
    });
  });

  test("leave the data where the release put it by default", () => {
    const { dataDir, port } = readSettings({ XDG_DATA_HOME: "/srv/data" });
    expect([dataDir, port]).toEqual([process.getuid() === 0 ? "/var/lib/beandeck" : "/srv/data/beandeck", 3000]);
  });

  const required = { DATABASE_URL: databaseUrl, BEANDECK_SECRET: secret };

  test.each([
    ["BEANDECK_URL", "https://console.example.test", { url: "https://console.example.test" }],
    ["BEANDECK_ALLOWED_HOSTS", "one.test, two.test", { ownNames: ["127.0.0.1", "one.test", "two.test"] }],
    ["BEANDECK_REQUESTS_PER_SECOND", "7", { requestsPerSecond: 7 }],
    ["BEANDECK_POLL_SECONDS", "9", { pollMs: 9000 }],
    ["BEANDECK_RETIRE_AFTER", "2h", { retireAfterMs: 7_200_000 }],
    ["BEANDECK_READ_ONLY", "true", { readOnly: true }],
  ])("%s=%s sets the console up", (name, value, settings) => {
    expect(readConsoleSettings({ ...required, [name]: value })).toMatchObject(settings);
  });

  test("BEANDECK_MBEAN_ALLOW takes patterns, and refuses anything else", () => {
    const read = (patterns) => () => readConsoleSettings({ ...required, BEANDECK_MBEAN_ALLOW: patterns });
    expect(read("shop:type=Switches#*")).not.toThrow();
    expect(read("shop:type=Switches")).toThrow("BEANDECK_MBEAN_ALLOW");
  });

  test("BEANDECK_ALLOWED_TARGETS limits where the console connects", () => {
    const { targets } = readConsoleSettings({ ...required, BEANDECK_ALLOWED_TARGETS: "192.0.2.0/24" });
    expect(targets).not.toEqual(readConsoleSettings(required).targets);
  });

  test("name the console that a command calls", () => {
    expect(findConsole({}, { BEANDECK_URL: "https://console.example.test", BEANDECK_TOKEN: "token" })).toEqual({
      url: "https://console.example.test",
      apiToken: "token",
    });
  });

  test("name PostgreSQL and the JDK", async () => {
    await expect(serverPrograms("unused", { BEANDECK_POSTGRES: "/no/postgres" })).rejects.toThrow(
      "/no/postgres has no",
    );
    expect(findToolchain({ JAVA_HOME: "/no/jdk", PATH: process.env.PATH })._unsafeUnwrapErr()).toContain("/no/jdk");
  });
});
