import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { LOOPBACK } from "../../../cli/system/ports";

const NOTIFICATION = "A".charCodeAt(0);

/** Stands between a JVM and PostgreSQL, for the faults that neither can be made to have. It needs sslmode=disable. */
export async function startProxy(databasePort: number) {
  const links = new Set<{ sockets: Socket[]; listens: boolean; silent: boolean }>();
  let droppingNotifications = false;

  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ port: databasePort, host: LOOPBACK, noDelay: true });
    const link = { sockets: [client, database], listens: false, silent: false };
    links.add(link);
    for (const socket of link.sockets) {
      socket.on("error", () => socket.destroy());
      socket.on("close", () => {
        for (const either of link.sockets) either.end();
        links.delete(link);
      });
    }
    client.on("data", (bytes) => {
      link.listens ||= /listen beandeck(_wal)?\b/.test(bytes.toString());
      if (!link.silent) database.write(bytes);
    });
    let unsent = Buffer.alloc(0);
    database.on("data", (bytes) => {
      unsent = Buffer.concat([unsent, bytes]);
      while (unsent.length >= 5 && unsent.length > unsent.readInt32BE(1)) {
        const message = unsent.subarray(0, 1 + unsent.readInt32BE(1));
        unsent = unsent.subarray(message.length);
        if (!link.silent && !(droppingNotifications && message[0] === NOTIFICATION)) client.write(message);
      }
    });
  });
  await once(server.listen(0, LOOPBACK), "listening");

  return {
    port: (server.address() as AddressInfo).port,
    /** As a pooler in transaction mode does: LISTEN succeeds, and nothing is ever delivered. */
    dropNotifications(dropping: boolean): void {
      droppingNotifications = dropping;
    },
    /** As a firewall does that has forgotten a connection: it stays open and carries nothing. */
    silenceListeners(): void {
      for (const link of links) link.silent ||= link.listens;
    },
    stop(): void {
      for (const socket of [...links].flatMap(({ sockets }) => sockets)) socket.destroy();
      server.close();
    },
  };
}
