import type { EmbeddedPostgres } from "../database/embedded";
import { loopbackUrl } from "../system/ports";
import { AUTH_NODE, type DemoState, HIBERNATE_NODES, type NodeName, SHOP_NODES } from "./state";

export interface Client {
  id: string;
  secret: string;
}

export interface User {
  username: string;
  password: string;
  roles: string[];
}

export interface NodePlan {
  node: NodeName;
  app: "shop" | "auth" | "shop-hibernate";
  url: string;
  jolokia: string;
}

export interface DemoOptions {
  hibernate?: true | undefined;
  lightTraffic?: true | undefined;
}

type ClientPair = Record<"jwt" | "opaque", Client>;

/** Every address and credential of one run of the demo, settled before any part of it starts. */
export interface DemoPlan {
  shop: NodePlan[];
  auth: NodePlan;
  /** Empty unless asked for. They read the shop's database. */
  shopHibernate: NodePlan[];
  databaseUrls: Record<"shop" | "auth", string>;
  jolokia: { user: string; password: string };
  directoryPort: number;
  redirectUri: string;
  /** For people and tests. Traffic never uses them, so their tokens are only those somebody asked for. */
  clients: ClientPair;
  trafficClients: ClientPair;
  /** Its users are asked for their consent. */
  consentClient: Client;
  /** What the shop introspects tokens with, and follows revocations with. */
  shopClient: Client;
  /** What the console signs users in with. */
  consoleClient: Client & { redirectUri: string };
  trafficUsers: User[];
  /** Traffic never signs in as this user. */
  guest: User;
}

export async function planDemo(
  state: DemoState,
  postgres: EmbeddedPostgres,
  consoleUrl: string,
  { hibernate }: DemoOptions,
): Promise<DemoPlan> {
  const node = async (name: NodeName, app: NodePlan["app"]): Promise<NodePlan> => ({
    node: name,
    app,
    url: loopbackUrl(await state.port(name)),
    jolokia: `${loopbackUrl(await state.port(`${name}.jolokia`))}/jolokia`,
  });
  const database = (name: string): Promise<string> => postgres.database(name, state.secret(`database.${name}`));
  const client = (id: string): Client => ({ id, secret: state.secret(`client.${id}`) });
  const user = (username: string, role: string): User => ({
    username,
    password: state.secret(`user.${username}`),
    roles: [role],
  });
  const directoryPort = await state.port("directory");

  return {
    shop: await Promise.all(SHOP_NODES.map((name) => node(name, "shop"))),
    auth: await node(AUTH_NODE, "auth"),
    shopHibernate: hibernate ? await Promise.all(HIBERNATE_NODES.map((name) => node(name, "shop-hibernate"))) : [],
    databaseUrls: { shop: await database("shop"), auth: await database("auth") },
    jolokia: { user: "beandeck", password: state.secret("jolokia") },
    directoryPort,
    redirectUri: `${loopbackUrl(directoryPort)}/callback`,
    clients: { jwt: client("demo-jwt"), opaque: client("demo-opaque") },
    trafficClients: { jwt: client("storefront"), opaque: client("warehouse") },
    consentClient: client("demo-consent"),
    shopClient: client("shop-api"),
    consoleClient: { ...client("beandeck-console"), redirectUri: new URL("/api/auth/sso/callback", consoleUrl).href },
    trafficUsers: [
      user("buyer1", "BUYER"),
      user("buyer2", "BUYER"),
      user("buyer3", "BUYER"),
      user("support1", "SUPPORT"),
      user("manager1", "MANAGER"),
    ],
    guest: user("guest1", "BUYER"),
  };
}

export function allNodes(plan: DemoPlan): NodePlan[] {
  return [...plan.shop, plan.auth, ...plan.shopHibernate];
}

export function allUsers(plan: DemoPlan): User[] {
  return [...plan.trafficUsers, plan.guest];
}
