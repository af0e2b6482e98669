import { randomBytes } from "node:crypto";
import { POLICY_FILE } from "../../cli/joining/policy";
import { apiClient, expect, test } from "./fixtures";
import type { HostOptions } from "./hosts/options";
import { type Host, startHost } from "./hosts/start";
import { demo } from "./outside";

export { type HostOptions, JAVA_SE_HOSTS, SECRET } from "./hosts/options";
export { type Host, startHost };

export interface WatchedHost extends Host {
  app: string;
  node: string;
}

/** Options for an agent that runs as the manual sets it up. */
export const UNDER_POLICY = { agentProperties: { policyLocation: `file:${POLICY_FILE}` } };

/** The first start of a host may have to build it, and to download its server. */
const START_TIMEOUT_MS = 600_000;

/** Starts a host and adds it to the demo's console, by default as an app of its own. `stop()` undoes both. */
export async function watchHost(
  options: HostOptions,
  { app = `lab-${randomBytes(3).toString("hex")}`, node = "lab-1" } = {},
): Promise<WatchedHost> {
  const api = apiClient(demo().console.url, { authorization: `Bearer ${demo().console.apiToken}` });
  const host = await startHost(options);
  try {
    const { body } = await api.call("POST", "/nodes", { app, node, ...host.jolokia });
    const stop = () => api.call("DELETE", `/nodes/${body.id}`, {}).finally(host.stop);
    expect(body).toHaveProperty("id");
    return { ...host, app, node, stop: async () => void (await stop()) };
  } catch (error) {
    await host.stop();
    throw error;
  }
}

/** Keeps a watched host for the tests of the enclosing file or `describe`. Use the answer only inside tests. */
export function hostForTests(options: HostOptions, names?: { app?: string; node?: string }): WatchedHost {
  const host: Partial<WatchedHost> = {};
  test.beforeAll(async () => {
    test.setTimeout(START_TIMEOUT_MS);
    Object.assign(host, await watchHost(options, names));
  });
  test.afterAll(() => host.stop?.());
  return host as WatchedHost;
}
