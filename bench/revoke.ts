import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "../cli/build/build";
import { jvmSteps } from "../cli/build/jvm";
import { requireToolchain } from "../cli/build/toolchain";
import { Failure } from "../cli/system/failure";
import { type AuthCluster, startAuthCluster } from "../e2e/support/auth-cluster";
import type { Benchmark } from "./benchmark";

const WARM_UP = 50;
const ROUNDS = 200;
const PROMISED_MS = 1_000;

/** The time from asking the connector to revoke a JWT until the shop answers 401 to it. */
export const revoke: Benchmark = async ({ lifetime }) => {
  await build([jvmSteps(requireToolchain())], lifetime);
  const cluster = await startAuthCluster(lifetime);
  const rows = [];
  for (const [on, node] of [
    ["the node that the shop follows", cluster.second],
    ["the other node", cluster.first],
  ] as const) {
    const times: number[] = [];
    for (let round = 0; round < WARM_UP + ROUNDS; round++) times.push(await timeOneRevocation(cluster, node, round));
    const sorted = times.slice(WARM_UP).sort((one, other) => one - other);
    const at = (quantile: number): number => Math.round(sorted[Math.ceil(quantile * ROUNDS) - 1] ?? Number.NaN);
    rows.push({ on, rounds: ROUNDS, medianMs: at(0.5), p99Ms: at(0.99), slowestMs: at(1) });
  }
  const broken = rows
    .filter(({ slowestMs }) => slowestMs > PROMISED_MS)
    .map(({ on, slowestMs }) => `A revocation on ${on} took ${slowestMs} ms.`);
  return { rows, conditions: { database: "PostgreSQL" }, broken };
};

async function timeOneRevocation(cluster: AuthCluster, node: AuthCluster["first"], round: number): Promise<number> {
  const { access_token: token } = await cluster.client(cluster.second, "jwt").clientCredentials("orders.read");
  if ((await cluster.orders(token)) !== 200) throw new Failure("The shop refused a token that was not revoked.");
  // Otherwise each round would meet the other node's polling at the same point of its cycle.
  await sleep((round * 37) % 100);

  const start = performance.now();
  await cluster.revoke(node, { id: createHash("sha256").update(token).digest("hex").slice(0, 32) });
  while ((await cluster.orders(token)) === 200 && performance.now() - start < 10 * PROMISED_MS) await sleep(2);
  return performance.now() - start;
}
