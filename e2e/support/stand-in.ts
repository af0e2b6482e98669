import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl } from "../../cli/system/ports";

interface Recorded {
  status: number;
  body: Buffer;
}

export type Answering = (body: string, authorization: string) => Promise<Recorded>;

export function forwardingTo(agentUrl: string): Answering {
  return async (body, authorization) => {
    const response = await fetch(`${agentUrl}/?includeRequest=false&includeStackTrace=false`, {
      method: "POST",
      headers: { "content-type": "application/json", ...(authorization && { authorization }) },
      body,
    });
    return { status: response.status, body: Buffer.from(await response.arrayBuffer()) };
  };
}

/** Opens a port that passes for a Jolokia agent, and answers its address. */
export async function standIn(answer: Answering, lifetime: Lifetime, port = 0): Promise<string> {
  const respond = async (request: IncomingMessage): Promise<Recorded> =>
    answer(await text(request), request.headers.authorization ?? "");
  const server: Server = createServer({ keepAliveTimeout: 30_000 }, (request, response) =>
    respond(request).then(
      ({ status, body }) => response.writeHead(status, { "content-type": "application/json" }).end(body),
      () => response.destroy(),
    ),
  );
  lifetime.defer(() => server.close().closeAllConnections());
  await once(server.listen(port, LOOPBACK), "listening");
  return `${loopbackUrl((server.address() as AddressInfo).port)}/jolokia`;
}
