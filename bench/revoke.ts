import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "../cli/build/build";
import { jvmSteps } from "../cli/build/jvm";
import { requireToolchain } from "../cli/build/toolchain";
import { Failure } from "../cli/system/failure";
import { Lifetime } from "../cli/system/lifetime";
import { eventually } from "../cli/system/wait";
import { type AuthCluster, type AuthNode, startAuthCluster } from "../e2e/support/auth-cluster";
import type { Database } from "../e2e/support/databases";
import type { Benchmark } from "./benchmark";
import { median, quantile, rotated, rounded } from "./support/statistics";

const WARM_UP = 30;
const ROUNDS = 200;
const PROMISED_P99_MS = 250;
const GIVE_UP_MS = 10_000;

interface Case {
  token: "jwt" | "opaque";
  revokedOn: string;
  node: AuthNode;
  times: number[];
}

/**
 * The time from asking the connector to revoke a JWT until the shop answers 401 to it. The baseline is an opaque token,
 * which the shop asks the authorization server about at every request, and so refuses as soon as anything could.
 */
export const revoke: Benchmark = async ({ lifetime }) => {
  await build([jvmSteps(requireToolchain())], lifetime);
  const rows = [...(await measure("postgresql", lifetime)), ...(await measure("mysql", lifetime))];
  const broken = rows
    .filter(({ token, p99Ms }) => token === "jwt" && p99Ms >= PROMISED_P99_MS)
    .map(
      ({ database, revokedOn, p99Ms }) =>
        `On ${database}, a revocation on ${revokedOn} took ${p99Ms} ms at p99, not under ${PROMISED_P99_MS}.`,
    );
  return { rows, conditions: { rounds: String(ROUNDS) }, broken };
};

type Row = Record<"database" | "token" | "revokedOn", string> & Record<"medianMs" | "p99Ms" | "slowestMs", number>;

async function measure(database: Database, lifetime: Lifetime): Promise<Row[]> {
  const cluster = await startAuthCluster(new Lifetime(), { database });
  lifetime.defer(cluster.stop);
  // The shop refuses every JWT until it has heard the feed once.
  const { access_token: first } = await cluster.client(cluster.second, "jwt").clientCredentials("orders.read");
  await eventually(async () => (await cluster.orders(first)) === 200, GIVE_UP_MS);
  const cases: Case[] = [
    { token: "jwt", revokedOn: "the node that the shop follows", node: cluster.second, times: [] },
    { token: "jwt", revokedOn: "the other node", node: cluster.first, times: [] },
    { token: "opaque", revokedOn: "the other node", node: cluster.first, times: [] },
  ];
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const each of rotated(cases, round)) {
      const time = await timeOneRevocation(cluster, each, round);
      if (round >= WARM_UP) each.times.push(time);
    }
  }

  await cluster.stop();

  return cases.map(({ token, revokedOn, times }) => ({
    database,
    token,
    revokedOn,
    medianMs: rounded(median(times)),
    p99Ms: rounded(quantile(times, 0.99)),
    slowestMs: rounded(quantile(times, 1)),
  }));
}

async function timeOneRevocation(cluster: AuthCluster, { token: format, node }: Case, round: number): Promise<number> {
  const { access_token: token } = await cluster.client(cluster.second, format).clientCredentials("orders.read");
  if ((await cluster.orders(token)) !== 200) throw new Failure("The shop refused a token that was not revoked.");
  // Otherwise each round could meet the other node's polling at the same point of its cycle.
  if (format === "jwt" && node === cluster.first) await sleep((round * 37) % 50);

  const start = performance.now();
  await cluster.revoke(node, { id: createHash("sha256").update(token).digest("hex").slice(0, 32) });
  while ((await cluster.orders(token)) !== 401) {
    if (performance.now() - start > GIVE_UP_MS) throw new Failure("The shop never refused a revoked token.");
    await sleep(2);
  }
  return performance.now() - start;
}
