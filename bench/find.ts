import { z } from "zod";
import { Failure } from "../cli/system/failure";
import { loopbackUrl, reservePort } from "../cli/system/ports";
import type { Benchmark } from "./benchmark";
import { type JavaSite, prepareJavaSite, startJava, WITH_CONNECTOR } from "./support/bench-jvm";
import { median, rounded, sequentially, total } from "./support/statistics";
import { warmUp } from "./support/warm-up";
import { compileWideModel } from "./support/wide-model";

const MAX_OVERHEAD_PERCENT = 5;
/**
 * Closing an entity manager writes to every descriptor of its unit. With 200 of them that is two thirds of a find,
 * which would hide the connector's share.
 */
const ENTITIES_IN_UNIT = 12;
/** The optimising compiler's choices differ from one JVM to the next, by nearly as much as the target. */
const GENERATIONS = 15;
/** For one thread. More get less, as they leave the compilers less of the cores. */
const WARM_UP_TURN_MS = 2_000;
const ROUNDS = 8;
const TURN_MS = 150;

const CONTENDERS = {
  none: [],
  connector: [WITH_CONNECTOR],
  monitor: ["-Declipselink.profiler=PerformanceMonitor"],
};
type Name = keyof typeof CONTENDERS;

/** Finds of one entity meet at one sampler. Spread over nine, they have nine to feed. */
const LOADS = [1, 9].flatMap((entities) => [1, 4].map((threads) => ({ entities, threads })));
type Load = (typeof LOADS)[number];

const Turn = z.object({
  findsPerSecond: z.number(),
  finds: z.number().positive(),
  cpuNanos: z.number(),
  countedHits: z.number(),
  compilingMs: z.number(),
  profiled: z.boolean(),
});
type Turn = z.infer<typeof Turn>;
type Round = { load: Load; turns: Map<Name, Turn> };

/** The CPU time of a cached `find` with the connector, with nothing, and with EclipseLink's own PerformanceMonitor. */
export const find: Benchmark = async ({ lifetime }) => {
  const site = await prepareJavaSite(lifetime);
  const classPath = await compileWideModel(ENTITIES_IN_UNIT, site);
  const rounds: Round[] = [];
  for (let generation = 0; generation < GENERATIONS; generation++) rounds.push(...(await race(site, classPath)));

  const rows = LOADS.map((load) => rowOf(load, rounds));
  const broken = rows
    .filter(({ connectorPercent }) => connectorPercent > MAX_OVERHEAD_PERCENT)
    .map(
      ({ entities, threads, connectorPercent }) =>
        `The connector adds ${connectorPercent}% to a find (entities: ${entities}, threads: ${threads}), not at most ${MAX_OVERHEAD_PERCENT}%.`,
    );
  return { rows, conditions: { turns: `${GENERATIONS * ROUNDS} of ${TURN_MS} ms`, weaving: "off" }, broken };
};

async function race(site: JavaSite, classPath: string): Promise<Round[]> {
  const names = Object.keys(CONTENDERS) as Name[];
  const contenders = await Promise.all(names.map((name) => startContender(name, site, classPath)));
  await warmUp(async () => {
    let turns: Turn[] = [];
    for (const load of LOADS) {
      turns = await Promise.all(contenders.map(({ takeTurn }) => takeTurn(load, WARM_UP_TURN_MS / load.threads)));
    }
    return turns.map(({ compilingMs }) => compilingMs);
  });
  const rounds: Round[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const load of LOADS) {
      const turns = new Map<Name, Turn>();
      for (const { name, takeTurn } of sequentially(contenders, round)) turns.set(name, await takeTurn(load, TURN_MS));
      rounds.push({ load, turns });
    }
  }
  await Promise.all(contenders.map(({ stop }) => stop()));
  return rounds;
}

async function startContender(name: Name, site: JavaSite, classPath: string) {
  const port = await reservePort();
  const flags = ["-Xms512m", "-Xmx512m", "-XX:+UseSerialGC", "-Djmh.ignoreLock=true", ...CONTENDERS[name]];
  const args = [...flags, "-cp", classPath, "dev.beandeck.bench.find.FindContender", String(port)];
  const { stop } = await startJava(site, name, args, ["is ready"]);

  async function takeTurn({ entities, threads }: Load, ms: number): Promise<Turn> {
    const answer = await (await fetch(`${loopbackUrl(port)}/?entities=${entities}&threads=${threads}&ms=${ms}`)).text();
    const turn = Turn.safeParse(JSON.parse(answer)).data;
    if (turn?.profiled !== (name !== "none") || turn.countedHits !== (name === "connector" ? turn.finds : 0)) {
      throw new Failure(`The contender "${name}" did not run as it was meant to: ${answer}`);
    }
    return turn;
  }
  return { name, takeTurn, stop };
}

/** Each turn is set against the bare turn of its own round, which met the same load from outside. */
function rowOf(load: Load, rounds: Round[]) {
  const own = rounds.filter((round) => round.load === load).map(({ turns }) => turns);
  const nanos = (turn?: Turn): number => (turn ? turn.cpuNanos / turn.finds : Number.NaN);
  const overhead = (name: Name): number =>
    rounded(100 * (median(own.map((turns) => nanos(turns.get(name)) / nanos(turns.get("none")))) - 1), 1);
  const allTurns = (name: Name): number => total(own.map((turns) => nanos(turns.get(name))));
  return {
    ...load,
    bareFindsPerSecond: rounded(median(own.map((turns) => turns.get("none")?.findsPerSecond ?? Number.NaN))),
    bareNs: rounded(median(own.map((turns) => nanos(turns.get("none"))))),
    connectorPercent: overhead("connector"),
    // The median turn meets the samplers resting. The mean has the others too, and every hiccup of the machine.
    connectorMeanPercent: rounded(100 * (allTurns("connector") / allTurns("none") - 1), 1),
    monitorPercent: overhead("monitor"),
  };
}
