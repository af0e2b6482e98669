import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf } from "../system/failure";
import type { Lifetime } from "../system/lifetime";
import { LOOPBACK, loopbackUrl } from "../system/ports";

export interface Answer {
  status: number;
  body: unknown;
}

export function refusal(status: number, error: string): Answer {
  return { status, body: { error } };
}

/** Serves JSON on loopback until the lifetime ends, and answers the address. Port 0 takes any free one. */
export async function serveJson(
  port: number,
  lifetime: Lifetime,
  handle: (request: IncomingMessage) => Promise<Answer>,
): Promise<string> {
  const server = createServer(async (request, response) => {
    const { status, body } = await handle(request).catch((error: unknown) => refusal(500, messageOf(error)));
    response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
  });
  await once(server.listen(port, LOOPBACK), "listening");
  lifetime.defer(() => server.close().closeAllConnections());
  return loopbackUrl((server.address() as AddressInfo).port);
}
