import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, BrowserContext } from "@playwright/test";
import { inProject } from "../../cli/project";
import { Failure } from "../../cli/system/failure";
import { lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";
import type { WideJvm } from "../support/wide-jvm";

export const WINDOW = { width: 1360, height: 860 };
const START_TIMEOUT_MS = 600_000;

export interface ViewedConsole {
  /** Signed in as the admin, with an empty cache. */
  viewer: BrowserContext;
  addNode(node: WideJvm["jolokia"] & { app: string; node: string }): Promise<void>;
}

/** A new console, as `beandeck serve` runs it. */
export async function startConsole(browser: Browser, pollSeconds: number, lifetime: Lifetime): Promise<ViewedConsole> {
  const scratch = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(scratch, "supervised"), lifetime);
  const [port, log] = [await reservePort(), join(scratch, "console.log")];
  const settings = { PORT: String(port), BEANDECK_DATA_DIR: scratch, BEANDECK_POLL_SECONDS: String(pollSeconds) };
  const child = await supervisor.start({
    name: "console",
    command: process.execPath,
    args: [inProject("bin", "beandeck.js"), "serve"],
    env: { ...process.env, ...settings, DATABASE_URL: "", BEANDECK_URL: "" },
    graceMs: 20_000,
    log,
  });
  const printed = (label: string): string | undefined =>
    new RegExp(`${label} +(\\S+)\n`).exec(readFileSync(log, "utf8"))?.[1];
  await eventually(() => printed("Password") !== undefined || !child.isRunning(), START_TIMEOUT_MS, 200);
  if (!printed("Password")) throw new Failure(`The console did not start:\n\n${lastLines(log, 40)}`);

  const baseURL = loopbackUrl(port);
  const viewer = await browser.newContext({ baseURL, viewport: WINDOW });
  lifetime.defer(() => viewer.close());
  async function post(path: string, data: object): Promise<void> {
    const response = await viewer.request.post(path, { data, headers: { origin: baseURL } });
    if (!response.ok()) throw new Failure(`${path} answered ${response.status()}: ${await response.text()}`);
  }
  await post("/api/auth/sign-in/email", { email: printed("Email"), password: printed("Password") });
  return { viewer, addNode: (node) => post("/api/v1/nodes", node) };
}
