import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { LOOPBACK } from "../../cli/system/ports";

/** Stands in front of a console, to break an agent's connection between a request and its answer. */
export async function startCuttingProxy(consoleUrl: string) {
  const sockets = new Set<Socket>();
  let awaited: RegExp | undefined;

  const server = createServer({ noDelay: true }, (agent) => {
    const upstream = connect({ port: Number(new URL(consoleUrl).port), host: LOOPBACK, noDelay: true });
    let isCutting = false;
    for (const socket of [agent, upstream]) {
      sockets.add(socket);
      socket.on("error", () => socket.destroy());
      socket.on("close", () => {
        sockets.delete(socket);
        for (const either of [agent, upstream]) either.end();
      });
    }
    // A WebSocket server does not mask what it sends.
    upstream.on("data", (bytes) => {
      agent.write(bytes);
      if (!awaited?.test(String(bytes))) return;
      awaited = undefined;
      isCutting = true;
    });
    agent.on("data", (bytes) => (isCutting ? upstream.destroy() : upstream.write(bytes)));
  });
  await once(server.listen(0, LOOPBACK), "listening");

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    /** The next request that matches reaches the agent, and the connection breaks when the agent next answers. */
    cutAfter(request: RegExp): void {
      awaited = request;
    },
    stop(): void {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}
