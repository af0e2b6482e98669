import { LOOPBACK, loopbackUrl } from "../system/ports";
import type { Client, DemoPlan, NodePlan } from "./plan";

type Variables = Record<string, string>;

/** What the console's "Try it" list needs. */
export function consoleEnvironment(plan: DemoPlan): Variables {
  return {
    BEANDECK_DEMO: "1",
    BEANDECK_DEMO_SHOP_URLS: plan.shop.map(({ url }) => url).join(","),
    BEANDECK_DEMO_SHOP_DATABASE_URL: plan.databaseUrls.shop,
    BEANDECK_DEMO_AUTH_URL: plan.auth.url,
    BEANDECK_DEMO_CLIENTS: JSON.stringify(plan.clients),
  };
}

/** A sample's whole configuration. It travels in the environment because any user can read a command line. */
export function nodeEnvironment(plan: DemoPlan, { app, node, url }: NodePlan): Variables {
  const database = new URL(plan.databaseUrls[app === "auth" ? "auth" : "shop"]);
  return {
    SERVER_ADDRESS: LOOPBACK,
    SERVER_PORT: new URL(url).port,
    SPRING_DATASOURCE_URL: `jdbc:postgresql://${database.host}${database.pathname}`,
    SPRING_DATASOURCE_USERNAME: database.username,
    SPRING_DATASOURCE_PASSWORD: database.password,
    ...(app === "shop" && shopEnvironment(plan, node)),
    ...(app === "auth" && authEnvironment(plan)),
  };
}

function shopEnvironment({ auth, shopClient }: DemoPlan, node: string): Variables {
  return {
    SHOP_AUTH_URL: auth.url,
    SHOP_AUTH_CLIENT_ID: shopClient.id,
    SHOP_AUTH_CLIENT_SECRET: shopClient.secret,
    BEANDECK_REVOCATIONS_NAME: node,
  };
}

function authEnvironment(plan: DemoPlan): Variables {
  const clients: [Client & { redirectUri?: string }, string][] = [
    [plan.clients.jwt, "jwt"],
    [plan.clients.opaque, "opaque"],
    [plan.trafficClients.jwt, "jwt"],
    [plan.trafficClients.opaque, "opaque"],
    [plan.consentClient, "jwt"],
    [plan.shopClient, "opaque"],
    [plan.consoleClient, "jwt"],
  ];
  const clientVariables = clients.flatMap(([{ id, secret, redirectUri = plan.redirectUri }, format], index) => [
    [`AUTH_CLIENTS_${index}_ID`, id],
    [`AUTH_CLIENTS_${index}_SECRET`, secret],
    [`AUTH_CLIENTS_${index}_REDIRECT`, redirectUri],
    [`AUTH_CLIENTS_${index}_FORMAT`, format],
    [`AUTH_CLIENTS_${index}_CONSENT`, String(id === plan.consentClient.id)],
  ]);
  return {
    AUTH_DIRECTORY_URL: loopbackUrl(plan.directoryPort),
    AUTH_REDIRECT_URI: plan.redirectUri,
    ...Object.fromEntries(clientVariables),
  };
}
