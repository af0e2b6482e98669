import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import { buildConnector } from "undici";
import { ANYWHERE, refusalOf, type Targets } from "./targets";

export class ForbiddenTarget extends Error {}

/** For the whole process, as its connection pools are. */
let targets = ANYWHERE;

export function limitTargets(allowed: Targets): void {
  targets = allowed;
}

/** Connect to what this answers, and never to the name: a second lookup could give another address. */
export async function allowedAddresses(host: string): Promise<LookupAddress[]> {
  const found = isIP(host) ? [{ address: host, family: isIP(host) }] : await lookup(host, { all: true });
  const addresses = found.map(({ address }) => address);
  const refusal = refusalOf(host, addresses, targets);
  if (refusal) throw new ForbiddenTarget(refusal);
  return found;
}

const guardedLookup: LookupFunction = (host, _options, answer) => {
  allowedAddresses(host).then(
    (addresses) => answer(null, addresses),
    (error: Error) => answer(error, []),
  );
};

/** For every HTTP client whose addresses come from users or from JVMs. */
export function guardedConnector(options: buildConnector.BuildOptions = {}): buildConnector.connector {
  // Choosing the family makes Node.js ask for all of a name's addresses. It looks up none that is given as a number.
  const connect = buildConnector({ ...options, autoSelectFamily: true, lookup: guardedLookup });
  return (target, done) => {
    const refusal = isIP(target.hostname) ? refusalOf(target.hostname, [target.hostname], targets) : undefined;
    if (refusal) queueMicrotask(() => done(new ForbiddenTarget(refusal), null));
    else connect(target, done);
  };
}
