import { randomUUID } from "node:crypto";
import type { Database } from "@/lib/base/db/client";
import { databaseProblemBehind, requireRoom } from "@/lib/base/db/health";
import { type Running, repeat } from "@/lib/base/repeat";
import type { Services } from "@/lib/engine/contracts/services";

/** A console's part of the fleet: the nodes whose id leaves `index` when divided by `count`. */
export interface Share {
  index: number;
  count: number;
  /** The nodes that have dialled in to this console are its own, whatever their ids. */
  replicaId?: string;
  /** This console has just started, and the agents of the one before it are still on their way. */
  awaitsAgents?: boolean;
}

export const WHOLE_FLEET: Share = { index: 0, count: 1 };

export interface Membership extends Running {
  id: string;
  share(): Share;
}

const BEAT_MS = 1_000;
const BEATS_PER_ROOM_CHECK = 5;
const GONE_AFTER_SECONDS = 5;
/** Longer than an agent's longest pause between two attempts to dial in. */
const AGENTS_RETURN_MS = 30_000;
const KEY_CHECK = "replica";

/** Enters this console among those that run on its database, unless it would work against them. */
export async function joinReplicas({ db, vault, settings, changes }: Services): Promise<Membership> {
  const id = randomUUID();
  const keyCheck = vault.encrypt(KEY_CHECK, KEY_CHECK);
  const startedAt = performance.now();
  let share = WHOLE_FLEET;

  // By the database's clock, which all of them share.
  const others = (): Promise<{ id: string; pollMs: number; keyCheck: string }[]> => db.$queryRaw`
    WITH gone AS (DELETE FROM "Replica" WHERE "seenAt" < now() - make_interval(secs => ${GONE_AFTER_SECONDS}) RETURNING id)
    SELECT id, "pollMs", "keyCheck" FROM "Replica" WHERE id <> ${id} AND id NOT IN (SELECT id FROM gone)`;

  async function beat(): Promise<void> {
    await db.$executeRaw`
      INSERT INTO "Replica" (id, "seenAt", "pollMs", "keyCheck", place)
      VALUES (${id}, now(), ${settings.pollMs}, ${keyCheck}, ${settings.place})
      ON CONFLICT (id) DO UPDATE SET "seenAt" = now()`;
    const running = await others();
    share = {
      index: running.filter((other) => other.id < id).length,
      count: running.length + 1,
      replicaId: id,
      awaitsAgents: performance.now() - startedAt < AGENTS_RETURN_MS,
    };
  }

  await db.replica.deleteMany({ where: { place: settings.place } });
  const found = await others();
  if (found.length === 0) await releaseDeadReplicas(db);
  for (const other of found) {
    if (vault.decrypt(other.keyCheck, KEY_CHECK) === undefined) {
      throw new Error(
        "Another console runs on this database with a different key. Give each the same BEANDECK_SECRET.",
      );
    }
    if (other.pollMs !== settings.pollMs) {
      throw new Error(
        `Another console on this database polls every ${other.pollMs / 1000} s. Give each the same BEANDECK_POLL_SECONDS.`,
      );
    }
  }
  await beat();
  let beats = 0;
  const beating = repeat("Checking for other consoles", BEAT_MS, async () => {
    try {
      await beat();
      if (changes.databaseProblem || beats++ % BEATS_PER_ROOM_CHECK === 0) await requireRoom(db);
      changes.databaseProblem = undefined;
    } catch (error) {
      changes.databaseProblem = await databaseProblemBehind(db, error);
      throw error;
    }
  });

  return {
    id,
    share: () => share,
    async stop() {
      await beating.stop();
      // If the database is away, the row runs out by itself.
      await db.replica.deleteMany({ where: { id } }).catch(() => {});
    },
  };
}

/** With no other console running, nobody will end the polls and steps that are under way, so they need not run out. */
async function releaseDeadReplicas(db: Database): Promise<void> {
  await db.nodeState.updateMany({ where: { lease: { not: null } }, data: { lease: null, leaseUntil: null } });
  await db.openStep.updateMany({ data: { settleAt: new Date() } });
}
