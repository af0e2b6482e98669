import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { build } from "../cli/build/build";
import { jvmSteps } from "../cli/build/jvm";
import { requireToolchain } from "../cli/build/toolchain";
import { Failure } from "../cli/system/failure";
import { Lifetime } from "../cli/system/lifetime";
import { type AuthNode, type AuthSite, startAuthSite } from "../e2e/support/auth-cluster";
import type { Database } from "../e2e/support/databases";
import type { Benchmark, Measurement } from "./benchmark";
import { askAgent } from "./support/jolokia";
import {
  addLiveJwts,
  fillLedger,
  type LedgerDatabase,
  openMysqlLedger,
  openPostgresLedger,
} from "./support/ledger-rows";
import { quantile, rotated, rounded } from "./support/statistics";

const PROMISED_P95_MS = 100;
const MAX_SLOWDOWN = 2;
const WARM_UP = 15;
const ROUNDS = 60;
const TOKENS_OF_CLIENT = 100_000;
const PROMISED_HOLD_MS = 1_000;
const GIVE_UP_MS = 60_000;

const HALF_A_DAY_MS = 43_200_000;

/** Each round asks for other users and ids, so that it finds their pages no warmer than an admin would. */
const SEARCHES: Record<string, (round: number) => Record<string, string>> = {
  "no filter": () => ({}),
  "a page half a day back": () => ({ beforeAt: String(Date.now() - HALF_A_DAY_MS), beforeId: "f".repeat(32) }),
  "a user": (round) => ({ subject: `user-${1000 + round}` }),
  "a busy client, expired": (round) => ({ client: `client-${round % 50}`, status: "expired" }),
  "a rare client": () => ({ client: "rare-client" }),
  active: () => ({ status: "active" }),
  "revoked (rare)": () => ({ status: "revoked" }),
  "a rare kind": () => ({ kind: "device_code" }),
  "a rare grant": () => ({ grant: "token-exchange" }),
  "a common scope": () => ({ scope: "orders.write" }),
  "a rare scope": () => ({ scope: "admin" }),
  "the start of an id": (round) => ({
    text: createHash("md5")
      .update(String(round + 1))
      .digest("hex")
      .slice(0, 8),
  }),
  "the start of many names": () => ({ text: "user-1" }),
};

const Page = z.object({ refusal: z.string().nullable(), tokens: z.array(z.unknown()) });

interface Ledger {
  node: AuthNode;
  database: LedgerDatabase;
}

/** Searches in a small ledger and in one ten times its size, and then revokes a very busy client in the large one. */
export const search: Benchmark = async ({ lifetime }) => {
  await build([jvmSteps(requireToolchain())], lifetime);
  const results = [await measure("postgresql", lifetime), await measure("mysql", lifetime)];
  return {
    rows: results.flatMap(({ rows }) => rows),
    conditions: { searches: `p95 of ${ROUNDS}`, revocation: "once" },
    broken: results.flatMap(({ broken }) => broken),
  };
};

async function measure(database: Database, whole: Lifetime): Promise<Omit<Measurement, "conditions">> {
  const lifetime = new Lifetime();
  whole.defer(() => lifetime.end());
  const site = await startAuthSite(lifetime, { database });
  const [small, large] = await Promise.all([
    startLedger(site, "small", 100_000, lifetime),
    startLedger(site, "large", 1_000_000, lifetime),
  ]);
  const searches = await timeSearches(small, large);
  await small.node.stop();
  const revocation = await timeRevocation(site, large);
  await lifetime.end();
  return {
    rows: [...searches.rows, ...revocation.rows].map((row) => ({ database, ...row })),
    broken: [...searches.broken, ...revocation.broken].map((miss) => `${database}: ${miss}`),
  };
}

async function startLedger(site: AuthSite, name: string, rows: number, lifetime: Lifetime): Promise<Ledger> {
  const url = await site.database(name);
  const node = await site.prepareAuth(name, url);
  await node.start();
  const database = await (site.mysql ? openMysqlLedger(site.mysql, name) : openPostgresLedger(url, lifetime));
  await fillLedger(database, rows);
  return { node, database };
}

async function timeSearches(small: Ledger, large: Ledger): Promise<Omit<Measurement, "conditions">> {
  const cases = Object.entries(SEARCHES).map(([work, optionsOf]) => ({
    work,
    optionsOf,
    sizes: [small, large].map(({ node }) => ({ node, times: [] as number[] })),
  }));
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const { work, optionsOf, sizes } of cases) {
      for (const { node, times } of rotated(sizes, round)) {
        const options = String(new URLSearchParams(optionsOf(round)));
        const question = { type: "exec", mbean: "beandeck:type=Tokens", operation: "search", arguments: [options] };
        const start = performance.now();
        const { refusal, tokens } = await askAgent(node.jolokia, question, Page);
        if (round >= WARM_UP) times.push(performance.now() - start);
        if (tokens.length === 0) throw new Failure(`The search for ${work} found nothing. ${refusal ?? ""}`);
      }
    }
  }
  const rows = cases.map(({ work, sizes }) => {
    const [smallMs = Number.NaN, largeMs = Number.NaN] = sizes.map(({ times }) => quantile(times, 0.95));
    return {
      work,
      smallMs: rounded(smallMs, 1),
      largeMs: rounded(largeMs, 1),
      slowdown: rounded(largeMs / smallMs, 1),
    };
  });
  const broken = rows
    .filter(
      ({ smallMs, largeMs, slowdown }) => Math.max(smallMs, largeMs) >= PROMISED_P95_MS || slowdown > MAX_SLOWDOWN,
    )
    .map(({ work, smallMs, largeMs }) => `The search for ${work} took ${smallMs} ms and ${largeMs} ms at p95.`);
  return { rows, broken };
}

/** The token that is watched is the client's oldest, which is the last to be marked. */
async function timeRevocation(site: AuthSite, { node, database }: Ledger): Promise<Omit<Measurement, "conditions">> {
  const shop = await site.prepareShop(node);
  const [{ access_token: token }] = await Promise.all([
    site.client(node, "jwt").clientCredentials("orders.read"),
    shop.start(),
  ]);
  await addLiveJwts(database, TOKENS_OF_CLIENT - 1);
  const id = createHash("sha256").update(token).digest("hex").slice(0, 32);
  await database.run(`UPDATE beandeck_token SET issued_at = issued_at - 3600000 WHERE id = '${id}'`);
  const introspected = async (): Promise<boolean> => (await site.introspect(node, token)).active === false;
  const refused = async (): Promise<boolean> => (await shop.orders(token)) === 401;
  if ((await introspected()) || (await refused())) throw new Failure("A token was refused before it was revoked.");

  const start = performance.now();
  async function timeUntil(holds: () => Promise<boolean>): Promise<number> {
    while (!(await holds()) && performance.now() - start < GIVE_UP_MS) await sleep(20);
    return rounded(performance.now() - start);
  }
  const [markedMs, introspectionMs, shopMs] = await Promise.all([
    site.revoke(node, { client: "jwt" }).then(() => rounded(performance.now() - start)),
    timeUntil(introspected),
    timeUntil(refused),
  ]);
  const left = await database.run("SELECT 1 FROM beandeck_token WHERE client = 'jwt' AND status <> 'revoked' LIMIT 1");
  if (left !== 0) throw new Failure("The revocation returned with tokens still unmarked.");

  const holds = [
    { work: "revoking a client: introspection says so", largeMs: introspectionMs },
    { work: "revoking a client: the shop answers 401", largeMs: shopMs },
  ];
  return {
    rows: [...holds, { work: "revoking a client: every row is marked", largeMs: markedMs }],
    broken: holds
      .filter(({ largeMs }) => largeMs > PROMISED_HOLD_MS)
      .map(({ work, largeMs }) => `In ${work} after ${largeMs} ms, not within ${PROMISED_HOLD_MS}.`),
  };
}
