import { z } from "zod";
import { startThrowawayPostgres } from "../cli/database/throwaway";
import { Failure } from "../cli/system/failure";
import { generateSecret } from "../cli/system/files";
import { loopbackUrl, reservePort } from "../cli/system/ports";
import type { Benchmark } from "./benchmark";
import { type JavaSite, prepareJavaSite, startJava, WITH_CONNECTOR } from "./support/bench-jvm";
import { median, rotated, rounded, total } from "./support/statistics";
import { warmUp } from "./support/warm-up";
import { compileWideModel } from "./support/wide-model";

/** The connector meets the target if it stays within either limit. */
const MAX_OVERHEAD_PERCENT = 15;
const MAX_OVERHEAD_NS = 500;

/**
 * Closing an entity manager writes to every descriptor of its unit. With 200 of them that is two thirds of a find,
 * which would hide the connector's share.
 */
const ENTITIES_IN_UNIT = 12;
/** The optimising compiler's choices differ from one JVM to the next, by a few percent. */
const GENERATIONS = 5;
/** For one thread. More get less, as they leave the compilers less of the cores. */
const WARM_UP_ITERATION_MS = 2_000;
const ROUNDS = 8;
const ITERATION_MS = 150;

const CONTENDERS = {
  none: [],
  connector: [WITH_CONNECTOR],
  notifications: [
    WITH_CONNECTOR,
    "-Declipselink.cache.database-event-listener=dev.beandeck.connector.eclipselink.PostgresEventListener",
  ],
  monitor: ["-Declipselink.profiler=PerformanceMonitor"],
};
type Name = keyof typeof CONTENDERS;
const WITH_TARGET = ["connector", "notifications"] as const;

/** Finds of one entity meet at one sampler. Spread over nine, they have nine to feed. */
const LOADS = [1, 9].flatMap((entities) => [1, 4].map((threads) => ({ entities, threads })));
type Load = (typeof LOADS)[number];

const Iteration = z.object({
  findsPerSecond: z.number(),
  finds: z.number().positive(),
  cpuNanos: z.number(),
  countedHits: z.number(),
  compilingMs: z.number(),
  profiled: z.boolean(),
  listening: z.boolean(),
});
type Iteration = z.infer<typeof Iteration>;
type Round = { load: Load; iterations: Map<Name, Iteration> };

/**
 * The CPU time of a cached `find`: with nothing, with the connector, with the connector and change notification, and with
 * EclipseLink's own PerformanceMonitor.
 */
export const find: Benchmark = async ({ lifetime }) => {
  const site = await prepareJavaSite(lifetime);
  const classPath = await compileWideModel(ENTITIES_IN_UNIT, site);
  const postgres = await startThrowawayPostgres(lifetime);
  const rounds: Round[] = [];
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const contenders = [];
    for (const name of Object.keys(CONTENDERS) as Name[]) {
      const database = await postgres.database(`${name}_${generation}`, generateSecret());
      contenders.push(await startContender(name, site, classPath, database));
    }
    rounds.push(...(await race(contenders)));
  }

  const rows = LOADS.map((load) => rowOf(load, rounds));
  const broken = rows.flatMap((row) =>
    WITH_TARGET.filter(
      (name) => row[`${name}Percent`] > MAX_OVERHEAD_PERCENT && row[`${name}Ns`] > MAX_OVERHEAD_NS,
    ).map(
      (name) =>
        `"${name}" adds ${row[`${name}Percent`]}% and ${row[`${name}Ns`]} ns to a find (entities: ${row.entities}, threads: ${row.threads}). The target is at most ${MAX_OVERHEAD_PERCENT}% or ${MAX_OVERHEAD_NS} ns.`,
    ),
  );
  const conditions = {
    iterations: `${GENERATIONS * ROUNDS} of ${ITERATION_MS} ms`,
    weaving: "off",
    database: "PostgreSQL",
  };
  return { rows, conditions, broken };
};

async function race(contenders: Awaited<ReturnType<typeof startContender>>[]): Promise<Round[]> {
  await warmUp(async () => {
    let iterations: Iteration[] = [];
    for (const load of LOADS) {
      iterations = await Promise.all(
        contenders.map(({ runIteration }) => runIteration(load, WARM_UP_ITERATION_MS / load.threads)),
      );
    }
    return iterations.map(({ compilingMs }) => compilingMs);
  });
  const rounds: Round[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const load of LOADS) {
      const iterations = new Map<Name, Iteration>();
      for (const { name, runIteration } of rotated(contenders, round))
        iterations.set(name, checked(name, await runIteration(load, ITERATION_MS)));
      rounds.push({ load, iterations });
    }
  }
  await Promise.all(contenders.map(({ stop }) => stop()));
  return rounds;
}

async function startContender(name: Name, site: JavaSite, classPath: string, database: string) {
  const { host, pathname, username: user, password } = new URL(database);
  const url = `jdbc:postgresql://${host}${pathname}?${new URLSearchParams({ user, password })}`;
  const port = await reservePort();
  const flags = ["-Xms512m", "-Xmx512m", "-XX:+UseSerialGC", "-Djmh.ignoreLock=true", ...CONTENDERS[name]];
  const args = [...flags, "-cp", classPath, "dev.beandeck.bench.find.FindContender", String(port)];
  const { stop } = await startJava(site, name, args, ["is ready"], {
    NODE_ENV: process.env.NODE_ENV,
    WIDE_DATABASE_URL: url,
  });

  async function runIteration({ entities, threads }: Load, ms: number): Promise<Iteration> {
    const answer = await (await fetch(`${loopbackUrl(port)}/?entities=${entities}&threads=${threads}&ms=${ms}`)).text();
    const iteration = Iteration.safeParse(JSON.parse(answer)).data;
    if (!iteration) throw new Failure(`The contender "${name}" failed: ${answer}`);
    return iteration;
  }
  return { name, runIteration, stop };
}

/** Not for the warm-up, during which the change listener starts and invalidates every cache. */
function checked(name: Name, iteration: Iteration): Iteration {
  const expectedHits = WITH_TARGET.some((each) => each === name) ? iteration.finds : 0;
  if (
    iteration.profiled !== (name !== "none") ||
    iteration.listening !== (name === "notifications") ||
    iteration.countedHits !== expectedHits
  ) {
    throw new Failure(`The contender "${name}" did not run as it was meant to: ${JSON.stringify(iteration)}`);
  }
  return iteration;
}

/** Each iteration is set against the bare iteration of its own round, which met the same load from outside. */
function rowOf(load: Load, rounds: Round[]) {
  const own = rounds.filter((round) => round.load === load).map(({ iterations }) => iterations);
  const nanos = (iteration?: Iteration): number => (iteration ? iteration.cpuNanos / iteration.finds : Number.NaN);
  const overhead = (name: Name): number =>
    rounded(
      100 * (median(own.map((iterations) => nanos(iterations.get(name)) / nanos(iterations.get("none")))) - 1),
      1,
    );
  const addedNs = (name: Name): number =>
    rounded(median(own.map((iterations) => nanos(iterations.get(name)) - nanos(iterations.get("none")))));
  const totalNanos = (name: Name): number => total(own.map((iterations) => nanos(iterations.get(name))));
  return {
    ...load,
    bareFindsPerSecond: rounded(median(own.map((iterations) => iterations.get("none")?.findsPerSecond ?? Number.NaN))),
    bareNs: rounded(median(own.map((iterations) => nanos(iterations.get("none"))))),
    connectorPercent: overhead("connector"),
    connectorNs: addedNs("connector"),
    // Sampling is paused during the median iteration. The mean includes the others, and every hiccup of the machine.
    connectorMeanPercent: rounded(100 * (totalNanos("connector") / totalNanos("none") - 1), 1),
    notificationsPercent: overhead("notifications"),
    notificationsNs: addedNs("notifications"),
    monitorPercent: overhead("monitor"),
  };
}
