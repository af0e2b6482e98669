import { randomUUID } from "node:crypto";
import pLimit from "p-limit";
import type pg from "pg";
import { z } from "zod";
import { Connections } from "@/lib/base/db/connections";
import { type Running, repeat } from "@/lib/base/repeat";
import { decodeJson } from "@/lib/base/values/decode";
import type { Change } from "@/lib/engine/contracts/change-bus";
import type { Services } from "@/lib/engine/contracts/services";
import type { Mailbox } from "./mailbox";
import type { Share } from "./membership";

const CHANNEL = "beandeck_changes";
const GATHER_MS = 100;
const CHECK_MS = 5_000;

/** PostgreSQL takes 8,000 bytes, and an app's name may have 400. */
const CHANGES_PER_MESSAGE = 16;

const Message = z.object({
  from: z.string(),
  changes: z.array(z.object({ app: z.string().nullable(), polled: z.boolean().optional() })),
});

/** Carries changes between the consoles on one database, so that a page is live whichever of them serves it. */
export function startRelay({ settings, changes }: Services, mailbox: Mailbox, share: () => Share): Running {
  const from = randomUUID();
  const outgoing = new Map<string, Change>();
  const relayed = new WeakSet<Change>();
  let connection: pg.Client | undefined;
  let usedAt = 0;

  // A connection takes one query at a time.
  const inTurn = pLimit(1);
  const sendInTurn = (client: pg.Client): Promise<void> => inTurn(send, client);

  const unsubscribe = changes.subscribe({
    changed(change) {
      if (change.polled || relayed.has(change)) return;
      outgoing.set(JSON.stringify(change), change);
      // At once, as the caller's next request may reach another replica, which must not answer from before the change.
      if (connection && usedAt > 0) sendInTurn(connection).catch(hangUp);
    },
  });
  // Polls are not relayed, or each replica would hear of every poll in the fleet. Those of the others are assumed.
  const assuming = repeat("Following the other consoles' polls", settings.pollMs / 2, async () => {
    if (share().count > 1) changes.publish({ app: null, polled: true });
  });

  function receive({ channel, payload = "" }: pg.Notification): void {
    if (channel !== CHANNEL) {
      mailbox.receive(payload);
      return;
    }
    const message = Message.safeParse(decodeJson(payload)).data;
    for (const change of message && message.from !== from ? message.changes : []) {
      relayed.add(change);
      changes.publish(change);
    }
  }

  async function listen(): Promise<pg.Client> {
    const connections = new Connections(settings.databaseUrl, { asConsole: true });
    const client = await connections.open({ connectionTimeoutMillis: CHECK_MS, query_timeout: CHECK_MS });
    connection = client;
    // The next query gets the same error, and drops the connection.
    client.on("error", () => (usedAt = 0)).on("notification", receive);
    await client.query(`LISTEN ${CHANNEL}; LISTEN ${mailbox.channel}`);
    // Anything may have changed unheard, here or there.
    changes.publish({ app: null });
    return client;
  }

  async function send(client: pg.Client): Promise<void> {
    const waiting = [...outgoing.values()];
    outgoing.clear();
    const messages: string[] = [];
    while (waiting.length > 0) messages.push(JSON.stringify({ from, changes: waiting.splice(0, CHANGES_PER_MESSAGE) }));
    // With nothing to say, the query still finds out a connection that has died in silence.
    if (messages.length === 0 && performance.now() - usedAt < CHECK_MS && usedAt > 0) return;
    usedAt = performance.now();
    await client.query("SELECT pg_notify($1, message) FROM unnest($2::text[]) message", [CHANNEL, messages]);
  }

  async function hangUp(): Promise<void> {
    const closing = connection;
    connection = undefined;
    await closing?.end().catch(() => {});
  }

  const sending = repeat("Relaying changes", GATHER_MS, async () => {
    try {
      await sendInTurn(connection ?? (await listen()));
    } catch (error) {
      await hangUp();
      throw error;
    }
  });

  return {
    async stop() {
      unsubscribe();
      await Promise.all([sending.stop(), assuming.stop()]);
      await hangUp();
    },
  };
}
