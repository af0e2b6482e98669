import type { Transaction } from "@/lib/base/db/client";
import type { Alert, AlertDelivery, AlertRule } from "@/lib/base/db/generated/client";
import { asJson } from "@/lib/base/db/json";
import { type Message, messageOf } from "./message";
import { activeSilences, silenceOf } from "./silence";

/** Alertmanager keeps alerts in memory alone, and expects them to be sent repeatedly. */
const RESEND_MS = 60_000;

/** Queues each firing alert for the channels that have not been sent it: at once, or when its silence ends. */
export async function announceFiring(tx: Transaction, apps: string[], rules: AlertRule[], now: number): Promise<void> {
  const firing = await tx.alert.findMany({
    where: { app: { in: apps }, state: "firing" },
    include: { deliveries: { select: { channelName: true } } },
    orderBy: { id: "asc" },
  });
  if (firing.length === 0) return;
  const channels = await tx.alertChannel.findMany({ select: { name: true } });
  const silences = await activeSilences(tx, now);
  // An alert that is recovering is not sent to a channel that never got it.
  for (const alert of firing.filter((each) => each.seen !== "clear" && !silenceOf(each, silences))) {
    const chosen = rules.find(({ name }) => name === alert.rule)?.channels ?? [];
    const untold = channels
      .map(({ name }) => name)
      .filter((name) => chosen.length === 0 || chosen.includes(name))
      .filter((name) => !alert.deliveries.some(({ channelName }) => channelName === name));
    await enqueue(tx, alert, "firing", untold, now);
  }
  await tx.alertDelivery.updateMany({
    where: {
      alertId: { in: firing.map(({ id }) => id) },
      channel: { kind: "alertmanager" },
      state: { not: "waiting" },
      triedAt: { lte: new Date(now - RESEND_MS) },
    },
    data: { state: "waiting", attempts: 0, queuedAt: new Date(now), dueAt: new Date(now) },
  });
}

/** An alert's end is sent to exactly the channels that got the alert, even if it is silenced. */
export async function announceResolved(tx: Transaction, alert: Alert, now: number): Promise<void> {
  for (const { channelName, message } of await tx.alertDelivery.findMany({ where: { alertId: alert.id } })) {
    // Alertmanager knows an alert by its app and labels, so they stay as it was sent them, even after a rename.
    const { app, labels } = (message as unknown as Message).alert;
    await enqueue(tx, { ...alert, app, labels }, "resolved", [channelName], now);
  }
}

/**
 * Takes the messages about silenced alerts out of the queues of the channels that have not got them. An alert that
 * outlasts its silence is queued again by `announceFiring`. A message that is being sent is left to its attempt.
 */
export async function withdrawSilenced(tx: Transaction, now: number): Promise<void> {
  const silences = await activeSilences(tx, now);
  if (silences.length === 0) return;
  const waiting = await tx.alertDelivery.findMany({
    where: { state: "waiting", event: "firing" },
    include: { alert: { select: { rule: true, app: true, labels: true } } },
  });
  for (const { id, alertId, channelName } of waiting.filter(
    (each) => !isRepeat(each) && silenceOf(each.alert, silences),
  )) {
    // One statement, so that the end of an alert is never left in the queue without its start.
    await tx.$executeRaw`
      WITH withdrawn AS (
        DELETE FROM "AlertDelivery"
        WHERE id = ${id} AND state = 'waiting' AND ("leaseUntil" IS NULL OR "leaseUntil" <= ${new Date(now)})
        RETURNING id)
      DELETE FROM "AlertDelivery"
      WHERE "alertId" = ${alertId} AND "channelName" = ${channelName} AND event = 'resolved'
        AND EXISTS (SELECT FROM withdrawn)`;
  }
}

/** Alertmanager has this alert already, and would take it for resolved if the repeats stopped. */
function isRepeat({ queuedAt, message }: AlertDelivery): boolean {
  return queuedAt.getTime() > Date.parse((message as unknown as Message).at);
}

/** For a channel that is known to work again, whose messages need not sit out their delay. */
export async function retryNow(tx: Transaction, channelName: string, now: number): Promise<void> {
  await tx.alertDelivery.updateMany({ where: { channelName, state: "waiting" }, data: { dueAt: new Date(now) } });
}

async function enqueue(
  tx: Transaction,
  alert: Alert,
  event: "firing" | "resolved",
  channels: string[],
  now: number,
): Promise<void> {
  if (channels.length === 0) return;
  const row = { alertId: alert.id, key: alert.key, event, queuedAt: new Date(now), dueAt: new Date(now) };
  await tx.alertDelivery.createMany({
    data: channels.map((channelName) => ({ ...row, channelName, message: asJson(messageOf(alert, event, now)) })),
  });
}
