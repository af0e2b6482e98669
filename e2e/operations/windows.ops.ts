import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { beandeck, installation, signInPrinted } from "../support/beandeck";
import { apiClient, sessionCookie } from "../support/fixtures";
import { expect, test } from "./support";

const bin = join(import.meta.dirname, "as-on-windows.js");

/** Answers the one question that it is asked: when a process started. */
const POWERSHELL = `#!/bin/sh
pid=$(echo "$4" | sed -n 's/^(Get-Process -Id \\([0-9]*\\))\\.StartTime\\.ToFileTimeUtc()$/\\1/p')
printf '%s\\r\\n' "$(sed 's/.*) //' "/proc/$pid/stat" | cut -d' ' -f20)"
`;

async function onWindows({ directory, lifetime }, env = {}) {
  // This brings the bundle up to date.
  await beandeck("--version");
  const powerShell = join(directory, "System32/WindowsPowerShell/v1.0/powershell.exe");
  mkdirSync(dirname(powerShell), { recursive: true });
  writeFileSync(powerShell, POWERSHELL, { mode: 0o755 });
  const own = await installation({ SystemRoot: directory, ...env }, { bin });
  lifetime.defer(own.remove);
  return own;
}

test("without what Windows lacks, serve runs on DATABASE_URL, and the commands reach it", async ({ servers }) => {
  const DATABASE_URL = await (await startThrowawayPostgres(servers.lifetime)).database("windows");
  const own = await onWindows(servers, { DATABASE_URL });
  const cookie = await sessionCookie(own.url, signInPrinted(await own.start("serve")));
  const api = apiClient(own.url, { cookie });
  const { body } = await api.call("POST", "/api-tokens", { name: "windows", role: "viewer" });
  const client = await onWindows(servers, { BEANDECK_URL: own.url, BEANDECK_TOKEN: body.token });
  expect(JSON.parse(await client.run("apps", "--json")).items).toEqual([]);

  const backup = join(servers.directory, "backup.gz");
  await own.run("backup", backup);
  await expect(own.run("restore", "--replace", backup)).rejects.toThrow(`(pid ${own.pid()}). Stop it first.`);

  // Every signal but Ctrl-C ends a Windows process at once, and leaves its lock behind.
  await own.stop("SIGKILL");
  await own.start("serve");
  expect((await api.call("GET", "/me")).status).toBe(200);
  expect(await own.stop()).toBe(0);
});

test("what cannot run on Windows says so", async ({ servers }) => {
  const own = await onWindows(servers);
  await expect(own.run("serve")).rejects.toThrow("The embedded database does not run on Windows. Set DATABASE_URL");
  await expect(own.run("demo")).rejects.toThrow("The demo does not run on Windows.");
  await expect(own.run("detach", String(process.pid))).rejects.toThrow(
    "does not run on Windows. Start the JVM with -javaagent",
  );
  await expect(own.run("connector")).rejects.toThrow("cannot run Maven on Windows");
});
