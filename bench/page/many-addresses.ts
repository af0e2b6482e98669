import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, loopbackUrl, reservePort } from "../../cli/system/ports";

const SHARED_FOR_MS = 2_000;

/** Lets one real JVM stand for a fleet: every path of the address that this answers leads to its agent. */
export async function manyAddressesOf(agentUrl: string, lifetime: Lifetime): Promise<string> {
  const answers = new Map<string, Promise<{ status: number; body: string }>>();
  const expiry = setInterval(() => answers.clear(), SHARED_FOR_MS);
  const server = createServer(async (request, response) => {
    const { authorization = "" } = request.headers;
    const body = await text(request).catch(() => "");
    const address = `${agentUrl}/${new URL(request.url ?? "", agentUrl).search}`;
    const key = JSON.stringify([address, authorization, body]);
    const asked =
      answers.get(key) ??
      fetch(address, { method: "POST", headers: { authorization }, body })
        .then(async (answer) => ({ status: answer.status, body: await answer.text() }))
        .catch(() => ({ status: 502, body: "" }));
    answers.set(key, asked);
    const answer = await asked;
    response.writeHead(answer.status, { "content-type": "application/json" }).end(answer.body);
  });
  const port = await reservePort();
  await once(server.listen(port, LOOPBACK), "listening");
  lifetime.defer(() => {
    clearInterval(expiry);
    server.close().closeAllConnections();
  });
  return loopbackUrl(port);
}
