import { chmodSync, existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { z } from "zod";
import { codeOf, Failure } from "../system/failure";
import { generateSecret, lastLines, readIfPresent, readJson, writeJson, writePrivate } from "../system/files";
import type { Lifetime } from "../system/lifetime";
import { LOOPBACK, reservePort } from "../system/ports";
import type { Child, Launch, Supervisor } from "../system/supervisor";
import { eventually } from "../system/wait";
import { refuseOnWindows } from "../system/windows";
import { allowTraversal, handToServer, serverAccount } from "./account";
import { serverPrograms } from "./binaries";
import { withConnection } from "./connect";
import type { Programs } from "./installed";

export interface EmbeddedPostgres {
  /** Creates the database if it is new, and answers its URL. With a password it has an owner of the same name. */
  database(name: string, ownerPassword?: string): Promise<string>;
  /** Starts the server again whenever it stops, until the lifetime ends, and reports each stop and each failed start. */
  keepRunning(lifetime: Lifetime, report: (failure: Failure) => void): Promise<void>;
}

interface Place {
  home: string;
  programs: Programs;
}

const RESTART_AFTER_MS = 3_000;
const SUPERUSER = "beandeck";
const accessSchema = z.object({ port: z.int(), password: z.string() });
type Access = z.infer<typeof accessSchema>;

/** Runs PostgreSQL from `<dataDir>/postgres` until the supervisor's lifetime ends. */
export async function startEmbeddedPostgres(
  dataDir: string,
  supervisor: Supervisor,
  furtherSettings: string[] = [],
): Promise<EmbeddedPostgres> {
  requireEmbeddable();
  const home = join(dataDir, "postgres");
  const cluster = join(home, "cluster");
  const log = join(dataDir, "logs", "postgres.log");
  allowTraversal(dataDir);
  mkdirSync(home, { recursive: true });
  chmodSync(home, 0o711);
  const major = Number(readIfPresent(join(cluster, "PG_VERSION"))) || undefined;
  const programs = await serverPrograms(home, process.env, major);
  const access = await settleAccess(join(home, "access.json"), existsSync(cluster));
  if (!existsSync(cluster)) await createCluster({ home, programs }, access.password, log, supervisor);

  // The supervisor has ended any earlier server. PostgreSQL would judge by the bare pid, which may be in use again.
  rmSync(join(cluster, "postmaster.pid"), { force: true });
  // The demo's applications hear of changes by logical decoding, which is also why a database's owner may replicate.
  const settings = [
    `port=${access.port}`,
    `listen_addresses=${LOOPBACK}`,
    "unix_socket_directories=",
    "wal_level=logical",
    ...furtherSettings,
  ];
  const args = ["-D", cluster, ...settings.flatMap((setting) => ["-c", setting])];
  const adminUrl = urlOf(access, "postgres");

  async function start(): Promise<Child> {
    // SIGINT is the fast shutdown; SIGTERM would wait for every client to leave.
    const launch = program({ home, programs }, "postgres", args, log);
    return supervisor.start({ ...launch, stopSignal: "SIGINT", graceMs: 30_000 });
  }
  let server = await start();
  await awaitConnections(server, adminUrl, log);

  return {
    async database(name, ownerPassword) {
      await withConnection(adminUrl, (client) => ensureDatabase(client, name, ownerPassword));
      return ownerPassword ? urlOf({ ...access, password: ownerPassword }, name, name) : urlOf(access, name);
    },
    async keepRunning({ signal }, report) {
      for (;;) {
        await server.exited;
        if (signal.aborted) return;
        report(failure("PostgreSQL stopped unexpectedly, and is being started again", log));
        await sleep(RESTART_AFTER_MS);
        if (signal.aborted) return;
        // It refuses to start while a process of the last server is left, and is then tried again.
        server = await start();
      }
    },
  };
}

export function requireEmbeddable(): void {
  refuseOnWindows("The embedded database", "Set DATABASE_URL to a PostgreSQL of your own, or use WSL.");
}

/** The URL of a database in the server that another process runs from this data directory. */
export function embeddedUrl(dataDir: string, database: string): string | undefined {
  const access = readJson(join(dataDir, "postgres", "access.json"), accessSchema);
  return access && urlOf(access, database);
}

async function settleAccess(file: string, clusterExists: boolean): Promise<Access> {
  const previous = readJson(file, accessSchema);
  if (!previous && clusterExists) throw new Failure(`${file}, which holds the database's password, is missing.`);
  const access = { port: await reservePort(previous?.port), password: previous?.password ?? generateSecret() };
  writeJson(file, access);
  return access;
}

/** Made under another name, so that an interrupted first start leaves no half of a cluster. */
async function createCluster(place: Place, password: string, log: string, supervisor: Supervisor): Promise<void> {
  const { home } = place;
  const draft = join(home, "cluster.new");
  const passwordFile = join(home, "initial-password");
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  writePrivate(passwordFile, password);
  handToServer(draft);
  handToServer(passwordFile);
  const login = ["-U", SUPERUSER, "-A", "scram-sha-256", "--pwfile", passwordFile];
  const locale = ["-E", "UTF8", "--locale=C", ...unicodeLetters(place.programs)];
  const created = await supervisor.run(program(place, "initdb", ["-D", draft, ...login, ...locale], log));
  rmSync(passwordFile);
  if (!created) throw failure("The database could not be created", log);
  renameSync(draft, join(home, "cluster"));
}

/** Text sorts by code point, but case-insensitive searches must know more letters than ASCII's. */
function unicodeLetters({ major }: Programs): string[] {
  if (major >= 17) return ["--locale-provider=builtin", "--builtin-locale=C.UTF-8"];
  return [`--lc-ctype=${process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8"}`];
}

function program({ home, programs }: Place, name: string, args: string[], log: string): Launch {
  // A bare environment: PGPORT, PGDATA and the like are meant for some other server.
  const env = { NODE_ENV: process.env.NODE_ENV, LC_ALL: "C" };
  return { name, command: join(programs.folder, name), args, log, cwd: home, env, ...serverAccount };
}

async function awaitConnections(server: Child, url: string, log: string): Promise<void> {
  const accepting = async (): Promise<boolean> => {
    if (!server.isRunning()) throw failure("PostgreSQL did not start", log);
    return withConnection(url, async () => true).catch((error: Error) => {
      const wrongPassword = codeOf(error.cause) === "28P01";
      if (wrongPassword) throw error;
      return false;
    });
  };
  if (!(await eventually(accepting, 120_000))) throw failure("PostgreSQL accepts no connections", log);
}

async function ensureDatabase(client: pg.Client, name: string, ownerPassword: string | undefined): Promise<void> {
  const identifier = pg.escapeIdentifier(name);
  if (ownerPassword) {
    const role = await client.query("SELECT FROM pg_roles WHERE rolname = $1", [name]);
    const verb = role.rowCount ? "ALTER" : "CREATE";
    await client.query(`${verb} ROLE ${identifier} LOGIN REPLICATION PASSWORD ${pg.escapeLiteral(ownerPassword)}`);
  }
  const database = await client.query("SELECT FROM pg_database WHERE datname = $1", [name]);
  if (database.rowCount) return;
  await client.query(`CREATE DATABASE ${identifier} OWNER ${ownerPassword ? identifier : SUPERUSER}`);
}

function urlOf({ port, password }: Access, database: string, user: string = SUPERUSER): string {
  return `postgresql://${user}:${password}@${LOOPBACK}:${port}/${database}`;
}

function failure(what: string, log: string): Failure {
  return new Failure(`${what}. The end of ${log}:\n\n${lastLines(log, 15)}`);
}
