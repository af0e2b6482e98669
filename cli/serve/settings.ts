import { isIPv6 } from "node:net";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { Failure } from "../system/failure";
import { LOOPBACK } from "../system/ports";

export interface Settings {
  dataDir: string;
  host: string;
  port: number;
  /** Where a browser on this machine finds the console. */
  url: string;
  databaseUrl: string | undefined;
  secret: string | undefined;
}

type Environment = Record<string, string | undefined>;

const MIN_SECRET = 32;

/** A variable that is empty counts as unset. */
export function readSettings(env: Environment = process.env): Settings {
  // Not HOSTNAME, which shells and containers set to the machine's public name.
  const host = env.BEANDECK_HOST?.trim() || LOOPBACK;
  const port = parsePort(env.PORT?.trim() || "3000");
  return {
    dataDir: dataDirectory(env),
    host,
    port,
    url: `http://${reachableHost(host)}:${port}`,
    databaseUrl: checkDatabaseUrl(env.DATABASE_URL?.trim() || undefined),
    secret: checkSecret(env.BEANDECK_SECRET || undefined),
  };
}

/** Absolute, because the Next.js server changes the working directory. */
export function dataDirectory(env: Environment = process.env): string {
  if (env.BEANDECK_DATA_DIR) return resolve(env.BEANDECK_DATA_DIR);
  // Root's home is closed to the account that PostgreSQL runs as.
  if (process.getuid?.() === 0) return "/var/lib/beandeck";
  return resolve(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "beandeck");
}

function parsePort(text: string): number {
  const port = Number(text);
  if (/^\d+$/.test(text) && port >= 1 && port <= 65_535) return port;
  throw new Failure(`PORT must be a number from 1 to 65535, not ${JSON.stringify(text)}.`);
}

function reachableHost(host: string): string {
  if (host === "0.0.0.0" || host === "::") return LOOPBACK;
  return isIPv6(host) ? `[${host}]` : host;
}

/**
 * An `@` after the host, or a parameter before the `?`. Such a URL parses, but part of its password would be taken for
 * the port or the database's name, which errors show.
 */
const MISPLACED_CREDENTIALS = /^\w+:\/\/[^/?#]*([/?#][^=]*@|\/[^?]*=)/;

function checkDatabaseUrl(url: string | undefined): string | undefined {
  if (url === undefined) return undefined;
  // The host may be left out, for a socket named in the query.
  const parses = /^postgres(ql)?:\/\//.test(url) && URL.canParse(url.replace("@/", "@localhost/"));
  if (parses && !MISPLACED_CREDENTIALS.test(url)) return url;
  throw new Failure(
    "DATABASE_URL must look like postgresql://user:password@host:5432/database, with special characters percent-encoded.",
  );
}

export function checkSecret(secret: string | undefined, variable = "BEANDECK_SECRET"): string | undefined {
  if (secret === undefined || secret.length >= MIN_SECRET) return secret;
  throw new Failure(`${variable} must have at least ${MIN_SECRET} characters. Unset it to have one generated.`);
}
