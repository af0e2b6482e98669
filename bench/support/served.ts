import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "../../cli/build/build";
import { consoleSteps } from "../../cli/build/console";
import { embeddedUrl } from "../../cli/database/embedded";
import { inProject } from "../../cli/project";
import { Failure } from "../../cli/system/failure";
import { lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { loopbackUrl, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";

export interface Served {
  url: string;
  pid: number;
  dataDir: string;
  postgresPid: number;
  databaseUrl: string;
  /** The admin's session, as a `Cookie` header. */
  cookie: string;
  /** Calls the API as the admin, and fails unless that succeeds. */
  call(path: string, body?: object): Promise<Response>;
  /** Stops the console and its database, and starts both again on those cores. */
  restart(cores: string): Promise<Served>;
  stop(): Promise<void>;
}

interface Started {
  pid: number;
  log: string;
  stop(): Promise<void>;
}

/** The console with its default settings, on a new data directory. */
export async function serve(
  lifetime: Lifetime,
  variables: Record<string, string> = {},
  command: "serve" | "demo" = "serve",
  bin: string = inProject("bin", "beandeck.js"),
): Promise<Served> {
  await build([consoleSteps], lifetime);
  const [dataDir, port] = [scratchDirectory(lifetime), await reservePort()];
  const { DATABASE_URL: _own, BEANDECK_URL: _url, ...inherited } = process.env;
  const env = { ...inherited, PORT: String(port), BEANDECK_DATA_DIR: dataDir, ...variables };
  const commandLine = [process.execPath, bin, command];
  const first = await start(commandLine, env, lifetime);

  const url = loopbackUrl(port);
  const headers = { "content-type": "application/json", origin: url };
  const printed = (label: string): string | undefined =>
    new RegExp(`${label} +(\\S+)`).exec(readFileSync(first.log, "utf8"))?.[1];
  const account = JSON.stringify({ email: printed("Email"), password: printed("Password") });
  const signedIn = await fetch(`${url}/api/auth/sign-in/email`, { method: "POST", headers, body: account });
  const [cookie = ""] = signedIn.headers.getSetCookie()[0]?.split(";") ?? [];

  const servedBy = ({ pid, log, stop }: Started): Served => ({
    url,
    pid,
    dataDir,
    postgresPid: Number.parseInt(readFileSync(join(dataDir, "postgres", "cluster", "postmaster.pid"), "utf8"), 10),
    databaseUrl: embeddedUrl(dataDir, "beandeck") ?? "",
    cookie,
    stop,
    async restart(cores) {
      await stop();
      return servedBy(await start(["taskset", "--cpu-list", cores, ...commandLine], env, lifetime));
    },
    async call(path, body) {
      const sent = body ? { method: "POST", body: JSON.stringify(body) } : {};
      const response = await fetch(`${url}/api/v1${path}`, { ...sent, headers: { ...headers, cookie } });
      if (!response.ok)
        throw new Failure(`${path} answered ${response.status}: ${await response.text()}\n\n${lastLines(log, 5)}`);
      return response;
    },
  });
  return servedBy(first);
}

async function start([command = "", ...args]: string[], env: NodeJS.ProcessEnv, lifetime: Lifetime): Promise<Started> {
  const scratch = scratchDirectory(lifetime);
  const log = join(scratch, "console.log");
  const supervisor = await Supervisor.takeOver(join(scratch, "processes"), lifetime);
  const child = await supervisor.start({ name: "console", command, args, env, log, graceMs: 30_000 });
  const isReady = (): boolean => readFileSync(log, "utf8").includes("Ctrl-C stops");
  await eventually(() => isReady() || !child.isRunning(), 600_000);
  if (!isReady()) throw new Failure(`The console did not start:\n\n${lastLines(log, 20)}`);
  return { pid: child.pid, log, stop: child.stop };
}
