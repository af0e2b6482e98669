import { execFileSync } from "node:child_process";
import { join } from "node:path";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";

/** Starts the distribution's Redis, without the command KEYS. */
export async function startRedis(lifetime: Lifetime) {
  const directory = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
  const port = String(await reservePort());
  const server = await supervisor.start({
    name: "redis",
    command: "redis-server",
    args: ["--bind", LOOPBACK, "--port", port, "--save", "", "--rename-command", "KEYS", ""],
    cwd: directory,
    log: join(directory, "redis.log"),
  });
  return {
    port,
    stop: () => server.stop(),
    command: (...words: string[]): string => execFileSync("redis-cli", ["-p", port, ...words], { encoding: "utf8" }),
  };
}
