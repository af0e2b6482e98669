import { beforeAll, beforeEach } from "vitest";
import { reservePort } from "../../cli/system/ports";
import { dispatch } from "../../lib/engine/api/dispatch";
import { retireNodes } from "../../lib/services/nodes/retire";
import { POLL_MS, stagedConsole } from "./staged-console";

export const RETIRE_AFTER_MS = 60_000;

/** The staged console, for how nodes come and go. Nothing listens on `ports`, so a real poll of one fails. */
export function stagedFleet() {
  const stage = stagedConsole();
  const ports: number[] = [];
  beforeAll(async () => void ports.push(await reservePort(), await reservePort(), await reservePort()));
  beforeEach(async () => {
    stage.services.settings.retireAfterMs = RETIRE_AFTER_MS;
    stage.services.probes = [];
    await stage.services.db.discovery.deleteMany();
  });

  async function call(method, path, body?, grant = { role: "admin", apps: [] }) {
    const identify = async () => ({ userId: "1", email: "ada@example.test", grants: [grant] });
    const request = new Request(`http://console.test${path}`, { method, body: body && JSON.stringify(body) });
    const response = await dispatch(
      { services: stage.services, endpoints: stage.endpoints(), identify },
      request,
      new URL(request.url).pathname,
    );
    return { ...(await response.json()), code: response.status };
  }

  return {
    stage,
    ports,
    call,
    nodes: () => stage.services.db.node.findMany({ orderBy: { name: "asc" } }),
    names: async () => (await call("GET", "/nodes")).items.map(({ node }) => node),
    audit: async () => (await call("GET", "/audit")).items.reverse(),
    /** Time passes in which every node is polled, and only those named answer. */
    async pass(ms: number, answering: string[] = []) {
      stage.wait(ms);
      const { nodeState } = stage.services.db;
      const polledAt = new Date(stage.now);
      await nodeState.updateMany({ data: { polledAt, problem: "Silent.", missedPolls: { increment: ms / POLL_MS } } });
      await nodeState.updateMany({
        where: { node: { name: { in: answering } } },
        data: { answeredAt: polledAt, problem: null, missedPolls: 0 },
      });
    },
    retire: (services = stage.services) => retireNodes.run(services),
  };
}
