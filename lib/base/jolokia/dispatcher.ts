import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { Agent } from "undici";
import { guardedConnector } from "@/lib/base/network/guard";
import { MAX_ANSWER_MB } from "./failure";

/** Certificates and the key are PEM text. */
export interface Tls {
  /** Trusted in place of the system's CAs. */
  ca?: string | null;
  /** The name that the agent's certificate must have, where the address has another. */
  serverName?: string | null;
  clientCert?: string | null;
  clientKey?: string | null;
}

/** The connections of one that is dropped close when they have been idle. */
const kept = new LRUCache<string, Agent>({ max: 2_000 });

/** Connections are shared only where all of TLS is the same, so none carries a certificate for a caller without it. */
export function dispatcherFor({ ca, serverName, clientCert, clientKey }: Tls): Agent {
  const tls = {
    ca: ca ?? undefined,
    servername: serverName ?? undefined,
    cert: clientCert ?? undefined,
    key: clientKey ?? undefined,
  };
  const id = createHash("sha256").update(JSON.stringify(tls)).digest("base64");
  const agent =
    kept.get(id) ??
    new Agent({
      maxResponseSize: MAX_ANSWER_MB * 2 ** 20,
      connect: guardedConnector({ ...tls, timeout: 3_000 }),
      keepAliveTimeout: 15_000,
    });
  kept.set(id, agent);
  return agent;
}
