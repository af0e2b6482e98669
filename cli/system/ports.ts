import { randomInt } from "node:crypto";
import { createServer } from "node:net";
import { Failure } from "./failure";

export const LOOPBACK = "127.0.0.1";

export function loopbackUrl(port: number): string {
  return `http://${LOOPBACK}:${port}`;
}

/** Why nothing can listen there, or undefined if something can. */
export function listenError(host: string, port: number): Promise<NodeJS.ErrnoException | undefined> {
  return new Promise((resolve) => {
    const server = createServer().once("error", resolve);
    server.listen(port, host, () => server.close(() => resolve(undefined)));
  });
}

const handedOut = new Set<number>();

/** Keeps the port used before if it is still free, and otherwise picks one that is likely to stay free. */
export async function reservePort(previous?: number): Promise<number> {
  for (let attempt = 0; attempt < 100; attempt++) {
    // Below the range from which the system numbers outgoing connections, any of which could take the port.
    const port = attempt === 0 && previous ? previous : randomInt(20_000, 30_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if (!(await listenError(LOOPBACK, port))) return port;
  }
  throw new Failure(`No free port was found on ${LOOPBACK}.`);
}
