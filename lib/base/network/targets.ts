import { BlockList, isIP } from "node:net";
import { err, ok, Result } from "neverthrow";

/** Where the console may connect. With no entry at all, that is anywhere but the link-local addresses. */
export interface Targets {
  /** Whole names, and suffixes that begin with a dot. */
  names: string[];
  networks: Network[];
}

export interface Network {
  address: string;
  prefix: number;
}

export const ANYWHERE: Targets = { names: [], networks: [] };

/** Clouds serve a machine's credentials from these: the link-local ranges, then AWS over IPv6, then Alibaba. */
const NEVER = listOf([
  { address: "169.254.0.0", prefix: 16 },
  { address: "fe80::", prefix: 10 },
  { address: "64:ff9b::a9fe:0", prefix: 112 },
  { address: "fd00:ec2::254", prefix: 128 },
  { address: "100.100.100.200", prefix: 32 },
]);

/** Reads a list such as `10.0.0.0/8, *.svc.cluster.local, hooks.slack.com`. */
export function parseTargets(text: string): Result<Targets, string> {
  const entries = text.toLowerCase().match(/[^\s,]+/g) ?? [];
  return Result.combine(entries.map(parseEntry)).map((parsed) => ({
    names: parsed.filter((entry) => typeof entry === "string"),
    networks: parsed.filter((entry) => typeof entry !== "string"),
  }));
}

/** The same for addresses and networks alone. */
export function parseNetworks(text: string): Result<Network[], string> {
  return parseTargets(text).andThen(({ names, networks }) =>
    names.length > 0 ? err(`"${names[0]}" is not an address or a network such as 10.0.0.0/8`) : ok(networks),
  );
}

export function inNetworks(address: string, networks: Network[]): boolean {
  return isIP(address) !== 0 && holds(listOf(networks), address);
}

function parseEntry(entry: string): Result<string | Network, string> {
  const [, address = "", bits] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const longest = isIP(address) === 4 ? 32 : 128;
  const prefix = Number(bits ?? longest);
  if (isIP(address) && prefix <= longest) return ok({ address, prefix });
  if (/^(\*\.)?([\w-]+\.)*[\w-]*[a-z][\w-]*\.?$/.test(entry)) return ok(entry.replace(/^\*|\.$/g, ""));
  return err(`"${entry}" is not a host name, a *.domain, an address or a network such as 10.0.0.0/8`);
}

/** Why the console must not connect to a host that resolves to these addresses, or undefined when it may. */
export function refusalOf(
  host: string,
  addresses: readonly string[],
  { names, networks }: Targets,
): string | undefined {
  const forbidden = addresses.find((address) => holds(NEVER, address));
  if (forbidden) {
    const subject = forbidden === host ? host : `${host} resolves to ${forbidden}, which`;
    return `${subject} is a link-local or cloud metadata address. The console never connects to those.`;
  }
  if (names.length + networks.length === 0) return undefined;
  const name = host.toLowerCase().replace(/\.$/, "");
  if (names.some((entry) => (entry.startsWith(".") ? name.endsWith(entry) : name === entry))) return undefined;
  const allowed = listOf(networks);
  return addresses.every((address) => holds(allowed, address))
    ? undefined
    : `${host} is not among the addresses that BEANDECK_ALLOWED_TARGETS lets the console connect to.`;
}

function listOf(networks: Network[]): BlockList {
  const list = new BlockList();
  for (const { address, prefix } of networks) list.addSubnet(address, prefix, familyOf(address));
  return list;
}

/** An IPv4 network also holds its addresses as IPv6 spells them, such as ::ffff:10.0.0.1. */
function holds(list: BlockList, address: string): boolean {
  return list.check(address.replace(/%.*/, ""), familyOf(address));
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return address.includes(":") ? "ipv6" : "ipv4";
}
