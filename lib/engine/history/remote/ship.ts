import { Prisma } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log";
import { pollsDropped } from "@/lib/engine/contracts/own-metrics";
import type { RemoteSettings } from "@/lib/engine/contracts/settings/remote-history";
import type { Share } from "@/lib/engine/replicas/membership";
import { CELL_BYTES } from "../cells";
import { type HistoryRows, POLLS, SAMPLE_OWNERS } from "../rows";
import { type Run, remoteWrite } from "./write";

interface Waiting {
  id: number;
  app: string;
  name: string;
}

interface Poll {
  at: Date;
  layoutId: number;
  cells: Uint8Array;
}

/** Small enough for any store's limit on a request, and to encode without holding up a poll. */
const SAMPLES_PER_REQUEST = 10_000;
const POLLS_PER_READ = 60;

/** The store has judged the data itself, so sending it again would only hold up all that follows. */
const REJECTED = [400, 409, 422];

/** Whether the row `sample` of `owner`, a row of `SAMPLE_OWNERS`, has yet to be sent. */
export const UNSENT = Prisma.sql`sample."nodeId" = owner.id AND sample.seconds = ${POLLS}
  AND sample.at > coalesce(owner."shippedAt", 'epoch')`;

/**
 * Sends the polls that wait in PostgreSQL to the store, each node's in order, since most stores refuse a sample that is
 * older than their newest. Throws if the store is unavailable, and then nothing is marked as sent.
 */
export async function ship(rows: HistoryRows, settings: RemoteSettings, { index, count }: Share): Promise<void> {
  const { db } = rows;
  const nodes = await db.$queryRaw<Waiting[]>`
    SELECT id, app, name FROM ${SAMPLE_OWNERS} owner
    WHERE id % ${count}::int = ${index}::int AND EXISTS (SELECT FROM "Sample" sample WHERE ${UNSENT} OFFSET 0)`;

  let runs: (Run & { nodeId: number })[] = [];
  let samples = 0;

  async function flush(): Promise<void> {
    if (runs.length === 0) return;
    const sent = await remoteWrite(settings, runs);
    if (sent.isErr()) {
      if (!REJECTED.includes(sent.error.status ?? 0)) throw new Error(sent.error.reason);
      pollsDropped.inc({ cause: "rejected" }, runs.flatMap(({ polls }) => polls).length);
      log.warn({ cause: sent.error.reason }, "The history store rejected some polls");
    }
    const newest = new Map(runs.map(({ nodeId, polls }) => [nodeId, polls.at(-1)?.at.toISOString()]));
    await db.$executeRaw`
      WITH sent(id, at) AS (SELECT * FROM unnest(${[...newest.keys()]}::int[], ${[...newest.values()]}::timestamptz[])),
      retired AS (
        UPDATE "RetiredNode" node SET "shippedAt" = greatest("shippedAt", sent.at) FROM sent WHERE node.id = sent.id)
      UPDATE "NodeState" SET "shippedAt" = greatest("shippedAt", sent.at) FROM sent WHERE "nodeId" = sent.id`;
    runs = [];
    samples = 0;
  }

  for (const { id: nodeId, app, name } of nodes) {
    const owner = { console: settings.console, node_id: String(nodeId), app, node: name };
    const polls = await db.$queryRaw<Poll[]>`
      SELECT at, "layoutId", cells FROM ${SAMPLE_OWNERS} owner,
        LATERAL (SELECT * FROM "Sample" sample WHERE ${UNSENT} ORDER BY at LIMIT ${POLLS_PER_READ}) unsent
      WHERE owner.id = ${nodeId} ORDER BY at`;
    for (const poll of polls) {
      const keys = await rows.layouts.keysOf(poll.layoutId);
      const last = runs.at(-1);
      if (last?.nodeId === nodeId && last.keys === keys) last.polls.push(poll);
      else runs.push({ nodeId, owner, keys, polls: [poll] });
      samples += poll.cells.length / CELL_BYTES;
      if (samples >= SAMPLES_PER_REQUEST) await flush();
    }
  }
  await flush();
}
