import { hostname } from "node:os";
import { z } from "zod";
import type { SsoSettings } from "../auth/sso-settings";
import { type Config, Retention } from "../config/schema";
import type { RemoteSettings } from "../history/remote/settings";
import { type MemberPattern, parseMemberPatterns } from "../jolokia/member-pattern";
import { parseTargets, type Targets } from "../network/targets";
import { count, duration, parsedBy } from "../values/typed-input";

const environment = z.object({
  DATABASE_URL: z.string().min(1),
  BEANDECK_SECRET: z.string().min(32, "must have at least 32 characters"),
  BEANDECK_URL: z.url({ protocol: /^https?$/ }).optional(),
  BEANDECK_POLL_SECONDS: z.coerce.number().int().min(1).max(300).optional(),
  BEANDECK_RETIRE_AFTER: duration(5_000, 30 * 86_400_000).prefault("15m"),
  BEANDECK_MBEAN_ALLOW: z.string().default("").transform(parsedBy(parseMemberPatterns)),
  BEANDECK_ALLOWED_TARGETS: z.string().default("").transform(parsedBy(parseTargets)),
  BEANDECK_ALLOWED_HOSTS: z
    .string()
    .default("")
    .transform((list) => list.toLowerCase().match(/[^\s,]+/g) ?? [])
    .refine((names) => names.every((name) => /^[\w.-]+$/.test(name)), "must be host names, without schemes or ports"),
  BEANDECK_REQUESTS_PER_SECOND: count(1, 1_000_000).default(200),
  BEANDECK_READ_ONLY: z.stringbool("must be true or false").optional(),
  BEANDECK_AGENT_JAR: z.string().optional(),
  BEANDECK_DEMO: z.string().optional(),
  HOSTNAME: z.string().default(""),
  PORT: z.string().default("3000"),
});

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
  requestsPerSecond: number;
  pollMs: number;
  /** How long a node that came by itself may be gone before it is removed. */
  retireAfterMs: number;
  /** What the MBean browser may use beyond the members that it knows to be harmless. */
  mbeansAllowed: MemberPattern[];
  /** The file that the console offers for download. */
  agentJar: string | undefined;
  demo: boolean;
  readOnly: boolean;
  sso: SsoSettings | undefined;
  retention: Retention;
  remoteHistory: RemoteSettings | undefined;
}

export function readSettings(env: NodeJS.ProcessEnv, config?: Config): Settings {
  const parsed = environment.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value !== "")));
  if (!parsed.success) {
    throw new Error(parsed.error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`).join("; "));
  }
  const { data } = parsed;
  const demo = data.BEANDECK_DEMO === "1";
  const url = data.BEANDECK_URL ?? `http://127.0.0.1:${data.PORT}`;
  return {
    databaseUrl: data.DATABASE_URL,
    secret: data.BEANDECK_SECRET,
    url,
    ownNames: [new URL(url).hostname, ...data.BEANDECK_ALLOWED_HOSTS],
    place: `${hostname()} ${data.HOSTNAME} ${data.PORT}`,
    targets: data.BEANDECK_ALLOWED_TARGETS,
    requestsPerSecond: data.BEANDECK_REQUESTS_PER_SECOND,
    pollMs: (data.BEANDECK_POLL_SECONDS ?? (demo ? 2 : 5)) * 1000,
    retireAfterMs: data.BEANDECK_RETIRE_AFTER,
    mbeansAllowed: data.BEANDECK_MBEAN_ALLOW,
    agentJar: data.BEANDECK_AGENT_JAR,
    demo,
    readOnly: Boolean(data.BEANDECK_READ_ONLY || config?.readOnly),
    sso: config?.sso,
    retention: config?.retention ?? Retention.parse({}),
    remoteHistory: config?.history,
  };
}
