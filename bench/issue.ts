import { z } from "zod";
import { build } from "../cli/build/build";
import { jvmSteps } from "../cli/build/jvm";
import { requireToolchain } from "../cli/build/toolchain";
import { Failure } from "../cli/system/failure";
import { type AuthNode, type AuthSite, startAuthSite } from "../e2e/support/auth-cluster";
import type { Benchmark } from "./benchmark";
import { askAgent } from "./support/jolokia";
import { median, rotated, rounded, total } from "./support/statistics";
import { warmUp } from "./support/warm-up";

const MIN_SHARE = 0.8;
const CALLERS = 4;
const WARM_UP_ITERATION_MS = 5_000;
const ROUNDS = 40;
const ITERATION_MS = 400;
const FORMATS = ["jwt", "opaque"] as const;
type Format = (typeof FORMATS)[number];

interface Contender {
  node: AuthNode;
  issued: number;
  rates: Record<Format, number[]>;
}

/** Token requests a second from the sample authorization server, with the connector and without. */
export const issue: Benchmark = async ({ lifetime }) => {
  await build([jvmSteps(requireToolchain())], lifetime);
  const site = await startAuthSite(lifetime, { optimised: true });
  async function start(name: string, connector: boolean): Promise<Contender> {
    const node = await site.prepareAuth(name, await site.database(name), { BEANDECK_ENABLED: String(connector) });
    await node.start();
    return { node, issued: 0, rates: { jwt: [], opaque: [] } };
  }
  const contenders = await Promise.all([start("bare", false), start("watched", true)]);
  const [bare, watched] = contenders;

  const warmUpMs = await warmUp(() => exercise(site, contenders));
  for (let round = 0; round < ROUNDS; round++) {
    for (const format of FORMATS) {
      for (const each of rotated(contenders, round))
        each.rates[format].push(await measureRate(site, each, format, ITERATION_MS));
    }
  }
  if ((await recordedBy(bare)) !== 0 || (await recordedBy(watched)) !== watched.issued) {
    throw new Failure("The connector was meant to record every token of one server, and none of the other.");
  }

  const rows = FORMATS.map((token) => ({
    token,
    barePerSecond: rounded(median(bare.rates[token])),
    connectorPerSecond: rounded(median(watched.rates[token])),
    share: rounded(median(watched.rates[token].map((rate, round) => rate / (bare.rates[token][round] ?? 0))), 2),
  }));
  const broken = rows
    .filter(({ share }) => share < MIN_SHARE)
    .map(
      ({ token, share }) => `With the connector ${token} tokens are issued at ${share} of the rate, not ${MIN_SHARE}.`,
    );
  return {
    rows,
    conditions: {
      database: "PostgreSQL",
      grant: "client_credentials",
      callers: String(CALLERS),
      warmUp: `${Math.round(warmUpMs / 1000)} s`,
    },
    broken,
  };
};

/** Answers each server's time spent on compiling so far. */
async function exercise(site: AuthSite, contenders: Contender[]): Promise<number[]> {
  for (const format of FORMATS)
    await Promise.all(contenders.map((each) => measureRate(site, each, format, WARM_UP_ITERATION_MS)));
  const question = { type: "read", mbean: "java.lang:type=Compilation", attribute: "TotalCompilationTime" };
  return Promise.all(contenders.map(({ node }) => askAgent(node.jolokia, question, z.number())));
}

/** Answers the tokens a second. */
async function measureRate(site: AuthSite, contender: Contender, format: Format, ms: number): Promise<number> {
  const client = site.client(contender.node, format);
  const start = performance.now();
  async function call(): Promise<number> {
    let tokens = 0;
    for (; performance.now() - start < ms; tokens++) await client.clientCredentials("orders.read");
    return tokens;
  }
  const issued = total(await Promise.all(Array.from({ length: CALLERS }, call)));
  contender.issued += issued;
  return issued / ((performance.now() - start) / 1000);
}

async function recordedBy({ node }: Contender): Promise<number> {
  const beans = await askAgent(node.jolokia, { type: "search", mbean: "beandeck:type=Tokens" }, z.array(z.string()));
  if (beans.length === 0) return 0;
  const snapshot = await askAgent(node.jolokia, { type: "read", mbean: beans[0], attribute: "Snapshot" }, z.string());
  return z.object({ issued: z.number() }).parse(JSON.parse(snapshot)).issued;
}
