import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import { type ConsoleHandle, consoleHandle } from "../../lib/server/handle";
import type { Account } from "../../lib/services/accounts/accounts";
import { distDirectory } from "../build/console";
import { Failure, messageOf } from "../system/failure";
import { copyWritable, materialise } from "../system/files";
import { jsonLog } from "../system/json-log";
import { withProgress } from "../system/progress";
import type { Instance } from "./instance";

export const ADMIN_EMAIL = "admin@beandeck.localhost";

/** A console that cannot finish must not keep the database from stopping. */
const STOP_TIMEOUT_MS = 5000;

/** Runs the built Next.js server in this process. */
export async function startConsole(instance: Instance, extraEnv: Record<string, string> = {}): Promise<ConsoleHandle> {
  const env = await instance.prepareConsole();
  return withProgress("Starting the console", async () => {
    const server = await privateCopy(instance.settings.dataDir);
    instance.lifetime.signal.throwIfAborted();
    // Each poll's readings live just long enough to be promoted, and V8 would let the heap grow to four times its content.
    setFlagsFromString("--heap-growing-percent=60");
    // Sharing a young collection among threads takes more CPU in all, and a console may have only one core.
    setFlagsFromString("--no-parallel-scavenge");
    // Next's own signal handler would wait for open streams, then exit before the database has stopped.
    Object.assign(process.env, env, extraEnv, { NEXT_MANUAL_SIG_HANDLE: "true" });
    // Node's five seconds are the poll interval, so a connection would be closed just as a page's next request set out.
    process.env.KEEP_ALIVE_TIMEOUT = "75000";
    const handle = await loadServer(join(server, "server.js"));
    instance.lifetime.defer(() => Promise.race([handle.stop(), sleep(STOP_TIMEOUT_MS)]));
    process.title = "beandeck";
    return handle;
  });
}

async function loadServer(script: string): Promise<ConsoleHandle> {
  // Next.js has no switch for its banner, which says "Ready" before there is a sign-in. Warnings and errors still show.
  const { log } = console;
  console.log = () => {};
  try {
    await import(pathToFileURL(script).href);
    return await consoleHandle();
  } catch (error) {
    throw new Failure(`The console did not start: ${messageOf(error)}`);
  } finally {
    console.log = log;
  }
}

/** Next.js loads routes and assets on demand, so a rebuild of dist/ would break a console that ran from it. */
async function privateCopy(dataDir: string): Promise<string> {
  const copy = join(dataDir, "console");
  const buildId = await readFile(join(distDirectory, ".next", "BUILD_ID"), "utf8");
  await materialise(copy, buildId, () => copyWritable(distDirectory, copy));
  return copy;
}

export function announce(url: string, signIn: Account | undefined, notes: string[]): void {
  const log = jsonLog();
  if (log) {
    log.info({ url }, "Beandeck is ready");
    // Logs are collected and kept, which makes them no place for a password.
    if (signIn) log.info({ email: signIn.email }, "Run `beandeck reset-password` to get the admin's password");
    return;
  }
  const account = signIn ? [`  Email     ${signIn.email}`, `  Password  ${signIn.password}`] : [];
  console.log(
    ["", "Beandeck is ready.", "", `  Address   ${url}`, ...account, "", ...notes, "Ctrl-C stops it."].join("\n"),
  );
}
