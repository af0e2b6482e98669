import { withConnection } from "../../cli/database/connect";
import { type apiClient, expect } from "./fixtures";

export interface ShopNode {
  node: string;
  url: string;
  /** Absent for an attached node, whose agent's password only the console has. */
  agent?: { url: string; user: string; password: string };
}

export interface RunningShop {
  api: ReturnType<typeof apiClient>;
  databaseUrl: string;
  nodes: ShopNode[];
}

export type Shop = ReturnType<typeof shopOf>;

/** Ways to ask and to change a shop of two nodes. `running` is called only inside tests, once the shop has started. */
export function shopOf(app: string, running: () => RunningShop) {
  const get = (path: string) => running().api.get(`/apps/${app}/${path}`);
  const act = (action: object) => running().api.act(action, app);
  const cache = async (entity: string) => (await get("caches")).items.find((each) => each.entity === entity);

  async function inJvm({ node, agent }: ShopNode, entity: string, attribute: string) {
    if (!agent) {
      const field = attribute.replace(/^./, (initial) => initial.toLowerCase());
      return (await cache(entity))?.nodes.find((each) => each.node === node)?.[field];
    }
    const mbean = `beandeck:type=Cache,unit="shop",entity="${entity}"`;
    const response = await fetch(`${agent.url}/`, {
      method: "POST",
      headers: {
        authorization: `Basic ${btoa(`${agent.user}:${agent.password}`)}`,
        "content-type": "application/json",
      },
      body: JSON.stringify({ type: "read", mbean, attribute }),
    });
    return (await response.json()).value;
  }

  return {
    get,
    act,
    cache,
    sql: (statement: string) => withConnection(running().databaseUrl, (client) => client.query(statement)),
    /** What each node's application answers, or its status if that is an error. */
    answers: (path: string, pick: (body) => unknown) =>
      Promise.all(
        running().nodes.map(async ({ url }) => {
          const response = await fetch(url + path);
          return response.ok ? pick(await response.json()) : response.status;
        }),
      ),
    /** Asks the JVMs themselves. For an attached node it gives the console's last poll, so wait for a new value. */
    inJvms: (entity: string, attribute: string) =>
      Promise.all(running().nodes.map((node) => inJvm(node, entity, attribute))),
    async applied(action: object) {
      const { body } = await act(action);
      expect(body.results, JSON.stringify(body)).toMatchObject([{ outcome: "applied" }, { outcome: "applied" }]);
      return body;
    },
  };
}
