import { hostname } from "node:os";
import { z } from "zod";
import { parseMemberPatterns } from "@/lib/base/jolokia/member-pattern";
import { log } from "@/lib/base/log";
import { parseNetworks, parseTargets } from "@/lib/base/network/targets";
import { count, duration, parsedBy } from "@/lib/base/values/typed-input";
import { Retention } from "@/lib/engine/contracts/settings/retention";
import type { Settings } from "@/lib/engine/contracts/settings/settings";
import type { Config } from "@/lib/services/config/schema";

const environment = z.object({
  DATABASE_URL: z.string().min(1),
  BEANDECK_SECRET: z.string().min(32, "must have at least 32 characters"),
  BEANDECK_URL: z.url({ protocol: /^https?$/ }).optional(),
  BEANDECK_POLL_SECONDS: z.coerce.number().int().min(1).max(300).optional(),
  BEANDECK_RETIRE_AFTER: duration(5_000, 30 * 86_400_000).prefault("15m"),
  // The MBean browser reads this itself. It is checked here so that a mistake stops the start.
  BEANDECK_MBEAN_ALLOW: z.string().default("").transform(parsedBy(parseMemberPatterns)),
  BEANDECK_ALLOWED_TARGETS: z.string().default("").transform(parsedBy(parseTargets)),
  BEANDECK_TRUSTED_PROXIES: z.string().default("").transform(parsedBy(parseNetworks)),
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

export function readSettings(env: NodeJS.ProcessEnv, config?: Config): Settings {
  const parsed = environment.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value !== "")));
  if (!parsed.success) {
    throw new Error(parsed.error.issues.map((issue) => `${issue.path.join(".")}: ${issue.message}`).join("; "));
  }
  const { data } = parsed;
  const demo = data.BEANDECK_DEMO === "1";
  const { origin: url, hostname: ownName, pathname } = new URL(data.BEANDECK_URL ?? `http://127.0.0.1:${data.PORT}`);
  if (pathname !== "/")
    log.warn(`The path in BEANDECK_URL is ignored, because the console can only be served at the root of ${url}`);
  return {
    databaseUrl: data.DATABASE_URL,
    secret: data.BEANDECK_SECRET,
    url,
    ownNames: [ownName, ...data.BEANDECK_ALLOWED_HOSTS],
    place: `${hostname()} ${data.HOSTNAME} ${data.PORT}`,
    targets: data.BEANDECK_ALLOWED_TARGETS,
    trustedProxies: data.BEANDECK_TRUSTED_PROXIES,
    requestsPerSecond: data.BEANDECK_REQUESTS_PER_SECOND,
    pollMs: (data.BEANDECK_POLL_SECONDS ?? (demo ? 2 : 5)) * 1000,
    retireAfterMs: data.BEANDECK_RETIRE_AFTER,
    agentJar: data.BEANDECK_AGENT_JAR,
    demo,
    readOnly: Boolean(data.BEANDECK_READ_ONLY || config?.readOnly),
    sso: config?.sso,
    retention: config?.retention ?? Retention.parse({}),
    remoteHistory: config?.history,
  };
}
