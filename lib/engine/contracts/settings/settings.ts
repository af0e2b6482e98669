import type { Network, Targets } from "@/lib/base/network/targets";
import type { RemoteSettings } from "./remote-history";
import type { Retention } from "./retention";
import type { SsoSettings } from "./sso";

/** The console's own settings, from its environment and its configuration file. */
export interface Settings {
  databaseUrl: string;
  secret: string;
  /** The address that browsers use. */
  url: string;
  /** The names that a request may have as its host. */
  ownNames: string[];
  /** The machine and the address at which this console listens, which no other can at the same time. */
  place: string;
  targets: Targets;
  /** Those whose X-Forwarded-For is believed. */
  trustedProxies: Network[];
  requestsPerSecond: number;
  pollMs: number;
  /** How long a registered or discovered node may be unreachable before it is removed. */
  retireAfterMs: number;
  /** The file that the console offers for download. */
  agentJar: string | undefined;
  demo: boolean;
  readOnly: boolean;
  sso: SsoSettings | undefined;
  retention: Retention;
  remoteHistory: RemoteSettings | undefined;
}
