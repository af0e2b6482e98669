import { randomInt } from "node:crypto";
import { setMaxListeners } from "node:events";
import type { DemoPlan } from "../plan";
import { send } from "./http";
import { OAuthClient, type Tokens } from "./oauth";
import { repeat } from "./pace";
import { reviewIds, zipf } from "./zipf";

const productId = zipf(500, 1);
const customerId = zipf(1000, 1);

const READS = [
  { path: "reviews", perSecond: 40, nextId: reviewIds() },
  { path: "products", perSecond: 8, nextId: productId },
  { path: "customers", perSecond: 3, nextId: customerId },
  { path: "coupons", perSecond: 2, nextId: zipf(50, 1) },
];
const reportId = zipf(30, 1);

/** Keeps the samples lightly busy until the signal aborts. `share` scales the frequent reads. */
export function startTraffic(plan: DemoPlan, signal: AbortSignal, share: number): void {
  // Each stream of requests listens for the end, and Node takes more than ten listeners for a leak.
  setMaxListeners(0, signal);
  for (const { url } of [...plan.shop, ...plan.shopHibernate]) browseCatalogue(url, signal, share);
  for (const { url } of plan.shop) repeat(0.5, signal, () => send(`${url}/reports/${reportId()}`));
  for (const { url } of plan.shop) repeat(8 * share, signal, () => send(`${url}/products/${productId()}/rating`));
  for (const { url } of plan.shopHibernate) repeat(2, signal, () => send(`${url}/products/${productId()}/reviews`));
  for (const credentials of Object.values(plan.trafficClients)) {
    startShopper(plan, new OAuthClient(plan.auth.url, credentials, plan.redirectUri), signal);
  }
  // A misconfigured copy of a client, so that the charts have failed requests to show.
  const outdated = new OAuthClient(
    plan.auth.url,
    { ...plan.trafficClients.opaque, secret: "outdated" },
    plan.redirectUri,
  );
  repeat(1 / 40, signal, () => outdated.clientCredentials("orders.read"));
}

/** Reads one shop node's catalogue until the signal aborts. */
export function browseCatalogue(url: string, signal: AbortSignal, share = 1): void {
  for (const { path, perSecond, nextId } of READS)
    repeat(perSecond * share, signal, () => send(`${url}/${path}/${nextId()}`));
}

/** Obtains a token every few seconds and orders with the latest, so a revoked one is soon left behind. */
function startShopper(plan: DemoPlan, client: OAuthClient, signal: AbortSignal): void {
  const scope = "orders.read orders.write";
  let latest: Tokens | undefined;

  repeat(1 / 5, signal, async () => {
    const refreshToken = latest?.refresh_token;
    latest = undefined;
    if (refreshToken && Math.random() < 0.4) latest = await client.refresh(refreshToken);
    else if (Math.random() < 0.5) latest = await client.codeFlow(pick(plan.trafficUsers), `openid ${scope}`);
    else latest = await client.clientCredentials(scope);
  });

  repeat(1 / 6.1, signal, async () => {
    if (!latest) return;
    const headers = { authorization: `Bearer ${latest.access_token}` };
    const order = { customerId: customerId(), productId: productId(), quantity: randomInt(1, 4) };
    await send(`${pick(plan.shop).url}/orders`, { headers, body: JSON.stringify(order) });
    await send(`${pick(plan.shop).url}/orders`, { headers });
  });
}

function pick<T>(choices: T[]): T {
  return choices[randomInt(choices.length)] as T;
}
