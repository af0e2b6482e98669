import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";

/** Each returns whether it has taken the request. */
export interface FirstHandlers {
  request(request: IncomingMessage, response: ServerResponse): boolean;
  upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): boolean;
}

/**
 * Puts handlers in front of Next.js, whose routes cannot accept a WebSocket. Next.js does not hand out its server, so
 * that is learnt from the first connection to the port, before the connection's request is read.
 */
export function handleFirst(port: number, handlers: FirstHandlers): void {
  const seen = new WeakSet<Server>();
  subscribe("net.server.socket", (message) => {
    const { server, localPort } = (message as { socket: Socket & { server: Server } }).socket;
    if (localPort !== port || seen.has(server)) return;
    seen.add(server);
    precede(server, "request", handlers.request);
    precede(server, "upgrade", handlers.upgrade);
  });
}

function precede<Args extends unknown[]>(server: Server, event: string, first: (...args: Args) => boolean): void {
  const others = server.listeners(event);
  server.removeAllListeners(event).on(event, (...args: unknown[]) => {
    if (!first(...(args as Args))) for (const listener of others) listener.apply(server, args);
  });
}

export function headersOf({ headers }: IncomingMessage): Headers {
  return new Headers(Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]));
}
