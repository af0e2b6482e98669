import { once } from "node:events";
import { connect, createServer } from "node:net";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, reservePort } from "../../cli/system/ports";

export interface CountingProxy {
  /** The target's URL, by way of the proxy. */
  url: string;
  /** In both directions, headers included. */
  bytes(): number;
}

export async function startCountingProxy(target: string, lifetime: Lifetime): Promise<CountingProxy> {
  const url = new URL(target);
  const targetPort = Number(url.port);
  let bytes = 0;
  const server = createServer({ noDelay: true }, (caller) => {
    const callee = connect({ host: LOOPBACK, port: targetPort, noDelay: true });
    for (const [from, to] of [
      [caller, callee],
      [callee, caller],
    ] as const) {
      from.on("data", (chunk) => (bytes += chunk.length)).on("error", () => to.destroy());
      from.pipe(to);
    }
    lifetime.defer(() => caller.destroy());
  });
  url.port = String(await reservePort());
  await once(server.listen(Number(url.port), LOOPBACK), "listening");
  lifetime.defer(() => server.close());
  return { url: url.href, bytes: () => bytes };
}
