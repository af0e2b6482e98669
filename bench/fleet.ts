import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { withConnection } from "../cli/database/connect";
import { Failure } from "../cli/system/failure";
import type { Lifetime } from "../cli/system/lifetime";
import { eventually } from "../cli/system/wait";
import { standIn } from "../e2e/support/stand-in";
import { WARM_UP_POLLS } from "../lib/base/jolokia/poll-cache";
import type { Benchmark } from "./benchmark";
import { Pods } from "./fleet/pods";
import { type Replay, replayOf } from "./fleet/replay";
import { POLL_MS, type Watched, watch } from "./fleet/watch";
import { giveOneCore, pin } from "./support/linux-process";
import { installRelease, RELEASE } from "./support/release";
import { type Served, serve } from "./support/served";
import { startWideJvm } from "./support/wide-jvm";

/** Read once, since it counts only the cores that this process is pinned to. */
const CORES = availableParallelism();
const ENTITIES = 200;
const COMMITS_PER_SECOND = 200;
const NODES = 1_000;
/** The release cannot be dialled, so the two versions are compared on this many nodes that they poll. */
const POLLED_NODES = 500;
const NODES_PER_APP = 10;
const REPLACED_PER_MINUTE = NODES / 10;
const MAX_RETURN_SECONDS = 60;
/** Until then every poll of a node searches for every kind of MBean. The pods that are replaced go on paying for that. */
const WARM_UP_MS = WARM_UP_POLLS * POLL_MS;
const GIVE_UP_MS = 600_000;

type Row = { console: string; nodes: number } & Watched;

/** A console and its PostgreSQL on one core, and a fleet that replays a real JVM's answers, beside the last release. */
export const fleet: Benchmark = async ({ lifetime }) => {
  const release = installRelease();
  const busy = await startReplayedJvm(COMMITS_PER_SECOND, lifetime);
  const { row, joinSeconds, returnSeconds } = await measureDialledIn(busy.replay, lifetime);
  await busy.stop();
  console.table([{ ...row, joinSeconds, returnSeconds }]);
  // The release stores every change event, and cannot keep up with a fleet that hears the commits.
  const quiet = await startReplayedJvm(0, lifetime);
  const polled = await measurePolled("this", undefined, quiet.replay, lifetime);
  const released = await measurePolled(RELEASE.version, release, quiet.replay, lifetime);
  await quiet.stop();

  const broken = [
    row.missedPolls > 0 && `${row.missedPolls} of ${row.duePolls} polls were missed.`,
    returnSeconds > MAX_RETURN_SECONDS && `The nodes were back only ${returnSeconds} s after a restart.`,
  ];
  return {
    rows: [row, polled, released],
    conditions: {
      entities: String(ENTITIES),
      commitsPerSecond: String(COMMITS_PER_SECOND),
      joinSeconds: String(joinSeconds),
      returnSeconds: String(returnSeconds),
      cpuOfRelease: (polled.cpuMsPerPoll / released.cpuMsPerPoll).toFixed(2),
    },
    broken: broken.filter((each) => each !== false),
  };
};

async function startReplayedJvm(
  commitsPerSecond: number,
  lifetime: Lifetime,
): Promise<{ replay: Replay; stop(): Promise<void> }> {
  // The JVM and its database inherit these cores, and so stay off the console's.
  pin([process.pid], `1-${CORES - 1}`);
  const jvm = await startWideJvm({ entities: ENTITIES, commitsPerSecond }, lifetime);
  pin([process.pid], `0-${CORES - 1}`);
  return { replay: await replayOf(jvm, POLL_MS), stop: jvm.stop };
}

async function measureDialledIn(
  replay: Replay,
  lifetime: Lifetime,
): Promise<{ row: Row; joinSeconds: number; returnSeconds: number }> {
  const served = await serve(lifetime);
  const created = await served.call("/api-tokens", { name: "fleet", role: "registrar" });
  const { token } = z.object({ token: z.string() }).parse(await created.json());
  giveOneCore(served, [process.pid], CORES);

  const started = Date.now();
  const pods = new Pods(appsOf(NODES), { url: served.url, token, replay });
  lifetime.defer(() => pods.stop());
  const joinSeconds = await secondsUntilPolled(served, pods, started);

  const replacing = setInterval(() => pods.replaceOldest(), 60_000 / REPLACED_PER_MINUTE);
  lifetime.defer(() => clearInterval(replacing));
  await sleep(WARM_UP_MS);
  const owners = 'SELECT id, name FROM "Node" UNION ALL SELECT id, name FROM "RetiredNode"';
  const watched = await watch(served, () => pods.all, owners);
  clearInterval(replacing);
  const feed = z
    .object({ items: z.array(z.unknown()) })
    .parse(await (await served.call("/apps/app-0/notifications/events")).json());
  if (feed.items.length === 0) throw new Failure("The commits were meant to reach the console's feed.");

  const stopping = Date.now();
  const restarted = await served.restart("0");
  const returnSeconds = await secondsUntilPolled(restarted, pods, stopping, Date.now());
  await restarted.stop();
  pods.stop();
  pin([process.pid], `0-${CORES - 1}`);
  return { row: { console: "this", nodes: NODES, ...watched }, joinSeconds, returnSeconds };
}

async function measurePolled(
  version: string,
  bin: string | undefined,
  replay: Replay,
  lifetime: Lifetime,
): Promise<Row> {
  const served = await serve(lifetime, {}, "serve", bin);
  const members = appsOf(POLLED_NODES).map((app, index) => ({ app, name: `node-${index}`, from: 0, until: Infinity }));
  for (const [index, { app, name }] of members.entries()) {
    const startTime = Date.now() - index * 1_000_000;
    const url = await standIn(
      async (body) => ({ status: 200, body: Buffer.from(await replay(body, startTime)) }),
      lifetime,
    );
    await served.call("/nodes", { app, node: name, url });
  }
  giveOneCore(served, [process.pid], CORES);
  await sleep(WARM_UP_MS);
  const watched = await watch(served, () => members, 'SELECT id, name FROM "Node"');
  await served.stop();
  pin([process.pid], `0-${CORES - 1}`);
  return { console: version, nodes: POLLED_NODES, ...watched };
}

/** Neighbours are in different apps, so that replacing the oldest pods deploys many apps at once. */
function appsOf(nodes: number): string[] {
  return Array.from({ length: nodes }, (_, index) => `app-${index % (nodes / NODES_PER_APP)}`);
}

/** The time from `since` until every running pod has answered a poll that began after `after`. */
async function secondsUntilPolled({ databaseUrl }: Served, pods: Pods, since: number, after = since): Promise<number> {
  const names = pods.running.map(({ name }) => name);
  const sql =
    'SELECT count(*)::int FROM "Node" JOIN "NodeState" ON "nodeId" = id WHERE name = ANY($1) AND "answeredAt" > $2';
  const allPolled = await withConnection(databaseUrl, (db) =>
    eventually(
      async () => (await db.query(sql, [names, new Date(after)])).rows[0].count === names.length,
      GIVE_UP_MS,
      500,
    ),
  );
  if (!allPolled) throw new Failure("The console never polled the whole fleet.");
  return Math.round((Date.now() - since) / 1000);
}
