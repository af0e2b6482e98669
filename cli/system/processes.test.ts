import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { readIfPresent, writeJson } from "./files";
import { identify } from "./identity";
import { Lifetime } from "./lifetime";
import { holdLock } from "./lock";
import { scratchDirectory } from "./scratch";
import { type Launch, Supervisor } from "./supervisor";
import { eventually } from "./wait";

const sleeper: Launch = { name: "sleeper", command: "sleep", args: ["600"] };
let lifetime: Lifetime;
let directory: string;

beforeEach(() => {
  lifetime = new Lifetime();
  directory = scratchDirectory(lifetime);
});
afterEach(() => lifetime.end());

describe("the supervisor", () => {
  test("ends what its predecessor left running", async () => {
    const orphan = await (await Supervisor.takeOver(directory, lifetime)).start(sleeper);
    expect(orphan.isRunning()).toBe(true);
    await Supervisor.takeOver(directory, lifetime);
    expect(orphan.isRunning()).toBe(false);
  });

  test("spares a process that merely has a recorded pid", async () => {
    const bystander = await (await Supervisor.takeOver(join(directory, "elsewhere"), lifetime)).start(sleeper);
    writeJson(join(directory, "old.json"), {
      pid: bystander.pid,
      started: "earlier",
      stopSignal: "SIGTERM",
      graceMs: 0,
    });
    await Supervisor.takeOver(directory, lifetime);
    expect(bystander.isRunning()).toBe(true);
  });

  test("kills a process that ignores the request to stop, with its workers, and then starts nothing", async () => {
    const supervisor = await Supervisor.takeOver(directory, lifetime);
    const log = join(directory, "stubborn.log");
    const args = ["-c", 'trap "" TERM; sleep 600 & echo $!; wait'];
    const stubborn = await supervisor.start({ name: "stubborn", command: "sh", args, log, graceMs: 100 });
    await eventually(() => Boolean(readIfPresent(log)), 5000);
    const worker = Number(readIfPresent(log));
    expect(identify(worker)).toBeDefined();

    await lifetime.end();

    expect(stubborn.isRunning()).toBe(false);
    expect(await eventually(() => !identify(worker), 5000)).toBe(true);
    await expect(supervisor.start(sleeper)).rejects.toThrow(/aborted/);
  });
});

describe("the lock", () => {
  const giveUp = (pid: number): never => {
    throw new Error(`held by ${pid}`);
  };

  test("has one holder at a time", async () => {
    const first = new Lifetime();
    await holdLock(directory, first, giveUp);
    await expect(holdLock(directory, lifetime, giveUp)).rejects.toThrow(`held by ${process.pid}`);
    await first.end();
    await expect(holdLock(directory, lifetime, giveUp)).resolves.toBeUndefined();
  });

  test("is free once its holder is dead, even if the pid is in use again", async () => {
    writeJson(join(directory, "claim.json"), { pid: process.pid, started: "earlier" });
    await expect(holdLock(directory, lifetime, giveUp)).resolves.toBeUndefined();
  });
});
