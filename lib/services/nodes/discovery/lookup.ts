import { Resolver } from "node:dns/promises";
import { isIP, isIPv6 } from "node:net";
import { err, ok, type Result } from "neverthrow";
import type { Place } from "@/lib/engine/fleet/connect";

/** One agent that DNS lists. */
export interface Listed {
  name: string;
  url: string;
}

/** `_port._tcp.` before a service's name asks for SRV records. */
const SRV_PREFIX = /^_[^.]+\._[^.]+\./;

/** The name that the service's certificates are expected to have. */
export function serviceName(url: string): string {
  return new URL(url).hostname.replace(SRV_PREFIX, "").replace(/\.$/, "");
}

export function checkServiceUrl(url: string): Result<string, string> {
  const { hostname, port } = new URL(url);
  if (isIP(hostname.replace(/^\[|\]$/g, ""))) return err("must have a DNS name; add a single address as a node");
  if (SRV_PREFIX.test(hostname) && port) return err("must not have a port, as SRV records give each node's own");
  return ok(url);
}

export function parseDnsServer(input: string): Result<string, string> {
  const typed = input.trim();
  const [, bracketed, plain, port = "53"] = /^(?:\[(.+)\]|([\d.]+))(?::(\d{1,5}))?$/.exec(typed) ?? [];
  const address = bracketed ?? plain ?? typed;
  return isIP(address) && Number(port) >= 1 && Number(port) <= 65_535
    ? ok(hostOf(address, Number(port)))
    : err("must be an IP address, with a port unless that is 53");
}

/** All that DNS lists, or why it did not say. A name without records is an answer: a service with no pods. */
export async function lookUp({ url, dnsServer }: Place): Promise<Result<Listed[], string>> {
  const { hostname } = new URL(url);
  const resolver = new Resolver({ timeout: 2_000, tries: 2 });
  if (dnsServer) resolver.setServers([dnsServer]);
  try {
    return ok(await (SRV_PREFIX.test(hostname) ? byService(resolver, url) : byAddress(resolver, url)));
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    return err(`The DNS server ${CAUSES[code] ?? `gave the error ${code}`}.`);
  }
}

const CAUSES: Record<string, string> = {
  ETIMEOUT: "did not answer",
  ECONNREFUSED: "cannot be reached",
  ESERVFAIL: "reported a failure",
  EREFUSED: "refused the query",
};

async function byAddress(resolver: Resolver, url: string): Promise<Listed[]> {
  return (await addressesOf(resolver, new URL(url).hostname)).map((address) => {
    const own = at(url, address);
    return { name: new URL(own).host, url: own };
  });
}

/** The target's first label is the pod's name in a StatefulSet, which outlasts its address. */
async function byService(resolver: Resolver, url: string): Promise<Listed[]> {
  const records = await resolver.resolveSrv(new URL(url).hostname).catch(noneIfAbsent);
  // A target of "." says that the service is not offered.
  const targets = records.filter(({ name }) => /^[\w-]/.test(name));
  const labels = targets.map(({ name }) => name.split(".", 1)[0] ?? name);
  const found = await Promise.all(
    targets.map(async ({ name, port }, index) => {
      const [address] = await addressesOf(resolver, name);
      const label = labels[index] ?? name;
      const unique = labels.indexOf(label) === labels.lastIndexOf(label) && /^[\w-]+$/.test(label);
      if (!address) return [];
      const own = at(url, address, port);
      return [{ name: unique ? label : new URL(own).host, url: own }];
    }),
  );
  return found.flat();
}

/** IPv6 only where there is no IPv4, or a dual-stack pod would be two nodes. */
async function addressesOf(resolver: Resolver, name: string): Promise<string[]> {
  const v4 = await resolver.resolve4(name).catch(noneIfAbsent);
  return (v4.length > 0 ? v4 : await resolver.resolve6(name).catch(noneIfAbsent)).toSorted();
}

function noneIfAbsent(error: NodeJS.ErrnoException): never[] {
  if (error.code === "ENOTFOUND" || error.code === "ENODATA") return [];
  throw error;
}

function at(service: string, address: string, port?: number): string {
  const url = new URL(service);
  url.host = hostOf(address, port);
  return url.href;
}

function hostOf(address: string, port: number | undefined): string {
  return (isIPv6(address) ? `[${address}]` : address) + (port === undefined ? "" : `:${port}`);
}
