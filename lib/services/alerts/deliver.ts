import type { Database } from "@/lib/base/db/client";
import type { AlertChannel, AlertDelivery } from "@/lib/base/db/generated/client";
import { log } from "@/lib/base/log";
import type { Services } from "@/lib/engine/contracts/services";
import { send } from "./channels/send";
import type { Clock } from "./evaluate";
import type { Message } from "./message";
import { withdrawSilenced } from "./outbox";

const FIRST_RETRY_MS = 5_000;
const MAX_RETRY_MS = 10 * 60_000;
const GIVE_UP_MS = 86_400_000;
/** Longer than an attempt can take. After it, another console takes over the message of one that died. */
const LEASE_MS = 60_000;
/** A slow channel with a long queue is interrupted after this long, so that it does not delay the others. */
const MAX_RUN_MS = 2_000;

/** Sends what is due. Channels are sent to in parallel, and each stops at its first failure. */
export async function deliverAlerts(services: Services, clock: Clock): Promise<void> {
  const channels = await services.db.alertChannel.findMany({
    where: { deliveries: { some: { state: "waiting", dueAt: { lte: new Date(clock()) } } } },
  });
  await Promise.all(
    channels.map(async (channel) => {
      const started = clock();
      let going = true;
      while (going && clock() - started < MAX_RUN_MS) going = await deliverNext(services, channel, clock);
    }),
  );
}

async function deliverNext(services: Services, channel: AlertChannel, clock: Clock): Promise<boolean> {
  await withdrawSilenced(services.db, clock());
  const delivery = await claim(services.db, channel.name, clock());
  if (!delivery) return false;
  const { id, attempts, queuedAt } = delivery;
  const sent = await send(services, channel, delivery.message as unknown as Message, clock());

  const now = clock();
  const problem = sent.isErr() ? sent.error : null;
  // A message is tried more than once, even if the console was stopped for a day.
  const exhausted = now - queuedAt.getTime() >= GIVE_UP_MS && attempts >= 10;
  const state = problem === null ? "sent" : exhausted ? "failed" : "waiting";
  const dueAt = new Date(now + Math.min(FIRST_RETRY_MS * 2 ** (attempts - 1), MAX_RETRY_MS));
  await services.db.alertDelivery.updateMany({
    where: { id, attempts },
    data: { state, problem, dueAt, triedAt: new Date(now), leaseUntil: null },
  });
  if (problem !== null && (attempts === 1 || exhausted)) {
    log.warn(
      { channel: channel.name, cause: problem },
      exhausted ? "Delivery of an alert was abandoned" : "An alert was not delivered",
    );
  }
  services.changes.publish({ app: null });
  return problem === null;
}

/** Takes the longest-due message that no earlier one about the same subject is still waiting ahead of. */
async function claim(db: Database, channel: string, now: number): Promise<AlertDelivery | undefined> {
  const [delivery] = await db.$queryRaw<AlertDelivery[]>`
    UPDATE "AlertDelivery" SET attempts = attempts + 1, "leaseUntil" = ${new Date(now + LEASE_MS)}
    WHERE id = (
      SELECT id FROM "AlertDelivery" own
      WHERE state = 'waiting' AND "channelName" = ${channel} AND "dueAt" <= ${new Date(now)}
        AND ("leaseUntil" IS NULL OR "leaseUntil" <= ${new Date(now)})
        AND NOT EXISTS (
          SELECT FROM "AlertDelivery" earlier
          WHERE earlier.state = 'waiting' AND earlier."channelName" = ${channel}
            AND earlier.key = own.key AND earlier.id < own.id)
      ORDER BY "dueAt", id LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING *`;
  return delivery;
}
