import { rmSync } from "node:fs";
import { join } from "node:path";
import { agentJar } from "../build/agent";
import { type EmbeddedPostgres, requireEmbeddable, startEmbeddedPostgres } from "../database/embedded";
import { migrate } from "../database/migrate";
import { manifestFile } from "../demo/manifest";
import { Failure } from "../system/failure";
import { generateSecret, requireWritable } from "../system/files";
import type { Lifetime } from "../system/lifetime";
import { holdLock } from "../system/lock";
import { listenError } from "../system/ports";
import { withProgress } from "../system/progress";
import { Supervisor } from "../system/supervisor";
import { readKey, writeKey } from "./secret-key";
import type { Settings } from "./settings";

/** Long enough for a predecessor that is already stopping. */
const LOCK_TIMEOUT_MS = 5000;

/** One running Beandeck: the sole owner of its data directory, and of the processes started from it. */
export class Instance {
  #postgres: Promise<EmbeddedPostgres> | undefined;

  private constructor(
    readonly settings: Settings,
    readonly lifetime: Lifetime,
    readonly supervisor: Supervisor,
  ) {}

  /** Does all that can fail at once, so that nobody sits through a build to learn that the port is taken. */
  static async open(settings: Settings, lifetime: Lifetime): Promise<Instance> {
    const { dataDir } = settings;
    if (!settings.databaseUrl) requireEmbeddable();
    requireWritable(dataDir, "the data directory", "BEANDECK_DATA_DIR");
    const deadline = performance.now() + LOCK_TIMEOUT_MS;
    await holdLock(join(dataDir, "lock"), lifetime, (pid) => {
      if (performance.now() < deadline) return;
      throw new Failure(`Beandeck is already running on ${dataDir} (pid ${pid}). Stop it, or set BEANDECK_DATA_DIR.`);
    });
    rmSync(manifestFile(dataDir), { force: true });
    const supervisor = await Supervisor.takeOver(join(dataDir, "processes"), lifetime);
    await requireFreeAddress(settings);
    return new Instance(settings, lifetime, supervisor);
  }

  /** The embedded server, started on first use. */
  postgres(): Promise<EmbeddedPostgres> {
    this.#postgres ??= withProgress("Starting PostgreSQL", () =>
      startEmbeddedPostgres(this.settings.dataDir, this.supervisor),
    );
    return this.#postgres;
  }

  /** Migrates the console's database, and answers the variables that the Next.js server reads. */
  async prepareConsole(): Promise<Record<string, string>> {
    const { databaseUrl, host, port } = this.settings;
    const url = databaseUrl ?? (await (await this.postgres()).database("beandeck"));
    await migrate(url);
    return {
      DATABASE_URL: url,
      HOSTNAME: host,
      PORT: String(port),
      BEANDECK_URL: process.env.BEANDECK_URL || this.settings.url,
      BEANDECK_SECRET: this.#secret(),
      BEANDECK_AGENT_JAR: agentJar,
      NEXT_TELEMETRY_DISABLED: "1",
    };
  }

  /** Never resolves. Meanwhile it brings back the embedded database if that dies. */
  async keepRunning(): Promise<never> {
    await (await this.#postgres)?.keepRunning(this.lifetime, ({ message }) => console.error(message));
    return new Promise(() => {});
  }

  #secret(): string {
    const known = this.settings.secret ?? readKey(this.settings.dataDir);
    if (known) return known;
    const secret = generateSecret(32);
    writeKey(this.settings.dataDir, secret);
    return secret;
  }
}

async function requireFreeAddress({ host, port }: Settings): Promise<void> {
  const error = await listenError(host, port);
  if (!error) return;
  if (error.code === "EADDRINUSE") throw new Failure(`Port ${port} is in use on ${host}. Set PORT to another.`);
  throw new Failure(`Cannot listen on ${host} port ${port} (${error.code}). Check BEANDECK_HOST and PORT.`);
}
