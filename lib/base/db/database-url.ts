import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import pg from "pg";

type Environment = Record<string, string | undefined>;
type Tls = ConnectionOptions | false;

export interface DatabaseAddress {
  /** Host, port and database, without credentials. */
  place: string;
  config: pg.ClientConfig;
  /** What to try first, and what `sslmode` allows if the server refuses that. */
  tls: [Tls] | [Tls, Tls];
}

/** The driver would let these override our own settings, and gives most of them another meaning than libpq does. */
const READ_HERE = /^(options|application_name|ssl|sslmode|sslrootcert|sslcert|sslkey|uselibpqcompat)(=|$)/;

/** The driver's own `ssl` parameter. */
const SSL_FLAGS: Record<string, string> = { "0": "disable", false: "disable", "no-verify": "no-verify" };

/** Reads a URL as libpq does, which is what managed hosts write theirs for. Throws if its TLS settings are unusable. */
export function parseDatabaseUrl(url: string, env: Environment = process.env): DatabaseAddress {
  const [, base = "", query = ""] = /^([^?]*)\??(.*)$/s.exec(url) ?? [];
  const given = new URLSearchParams(query);
  const connectionString = `${base}?${query
    .split("&")
    .filter((pair) => !READ_HERE.test(pair))
    .join("&")}`;
  const { host, port, database } = new pg.Client({ connectionString, ssl: true });
  return {
    place: `${host}:${port}/${database}`,
    config: {
      connectionString,
      // Prisma's adapter exchanges times without a zone, so the session's must be UTC. The last setting wins.
      options: `${given.get("options") ?? env.PGOPTIONS ?? ""} -c TimeZone=UTC`.trim(),
      application_name: given.get("application_name") ?? undefined,
      enableChannelBinding: ["prefer", "require"].includes(given.get("channel_binding") ?? ""),
    },
    tls: host.startsWith("/") ? [false] : tlsOf(given, host, env),
  };
}

function tlsOf(given: URLSearchParams, host: string, env: Environment): DatabaseAddress["tls"] {
  const mode = modeOf(given, host, env);
  if (mode === "disable") return [false];
  const root = given.get("sslrootcert") || env.PGSSLROOTCERT;
  const full: ConnectionOptions = {
    ca: root === "system" ? undefined : readPem("sslrootcert", root),
    cert: readPem("sslcert", given.get("sslcert")),
    key: readPem("sslkey", given.get("sslkey")),
    rejectUnauthorized: true,
  };
  const unverified = { ...full, rejectUnauthorized: false };
  // A public authority signs for anyone, so without an authority of one's own the name must be checked too.
  const signed = full.ca ? { ...full, checkServerIdentity: () => undefined } : full;
  const encrypted = root ? signed : unverified;
  switch (mode) {
    case "allow":
      return [false, encrypted];
    case "prefer":
      return root === "system" ? [full] : [encrypted, false];
    case "require":
      return [given.get("sslaccept") === "strict" ? full : encrypted];
    case "no-verify":
      return [unverified];
    case "verify-ca":
      return [signed];
    case "verify-full":
      return [full];
    default:
      throw new Error(`sslmode must be disable, allow, prefer, require, verify-ca or verify-full, not "${mode}"`);
  }
}

function modeOf(given: URLSearchParams, host: string, env: Environment): string {
  const [mode, flag] = [given.get("sslmode"), given.get("ssl")];
  if (mode) return mode;
  // These have always meant full verification here, and must not lose it.
  if (["sslrootcert", "sslcert", "sslkey"].some((name) => given.get(name))) return "verify-full";
  if (flag) return SSL_FLAGS[flag] ?? "verify-full";
  if (given.get("sslnegotiation") === "direct" || given.get("sslaccept") === "strict") return "verify-full";
  return env.PGSSLMODE || (/^(localhost|127(\.\d+){3}|::1)$/.test(host) ? "allow" : "prefer");
}

function readPem(parameter: string, file: string | null | undefined): string | undefined {
  try {
    return file ? readFileSync(file, "utf8") : undefined;
  } catch (error) {
    throw new Error(`${parameter} names ${file}, which cannot be read (${(error as NodeJS.ErrnoException).code})`);
  }
}
