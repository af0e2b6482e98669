import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage } from "node:http";
import { isIPv6 } from "node:net";
import { inNetworks, type Network } from "@/lib/base/network/targets";

export const PEER_HEADER = "x-beandeck-peer";

export interface ClientAddress {
  /** Beyond the caller's choice: the connection's address, or what a trusted proxy reports. */
  certain: string;
  /** The last word of X-Forwarded-For, which is true behind a proxy and may otherwise be made up. */
  claimed: string;
}

/** Next.js shows a route no connection, so its address goes into a header, replacing any that the caller sent. */
export function recordPeers(): void {
  subscribe("http.server.request.start", (message) => {
    const { request } = message as { request: IncomingMessage };
    request.headers[PEER_HEADER] = request.socket.remoteAddress ?? "";
  });
}

export function clientAddressOf(headers: Headers, trustedProxies: Network[]): ClientAddress {
  // Some load balancers add the client's port, which changes with every connection.
  const hops = (headers.get("x-forwarded-for")?.match(/[^\s,]+/g) ?? []).map((hop) =>
    hop.replace(/^(?:\[(.*)\](?::\d+)?|([\d.]+):\d+)$/, "$1$2"),
  );
  let address = headers.get(PEER_HEADER) ?? "";
  let forwarded = false;
  while (hops.length > 0 && inNetworks(address, trustedProxies)) {
    address = hops.pop() ?? address;
    forwarded = true;
  }
  return { certain: subscriberOf(address), claimed: subscriberOf(forwarded ? address : (hops.at(-1) ?? address)) };
}

/** One subscriber has a whole /64 of IPv6 addresses. */
function subscriberOf(address: string): string {
  const plain = address.replace(/^::ffff:(?=.*\.)|%.*/gi, "");
  if (!isIPv6(plain)) return plain;
  const [head = [], tail = []] = plain.split("::").map((half) => half.match(/[^:]+/g) ?? []);
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return `${groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(":")}::/64`;
}
