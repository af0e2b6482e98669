import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { Failure } from "../../cli/system/failure";
import { lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { LOOPBACK, reservePort } from "../../cli/system/ports";
import { scratchDirectory } from "../../cli/system/scratch";
import { Supervisor } from "../../cli/system/supervisor";
import { eventually } from "../../cli/system/wait";

export const MYSQL_SERVERS = ["mysql", "mariadb"] as const;

const run = promisify(execFile);

/** Starts MySQL from the folder in BEANDECK_MYSQL, or the distribution's MariaDB, with a binary log in its default format. */
export async function startMysql(kind: (typeof MYSQL_SERVERS)[number], lifetime: Lifetime) {
  const directory = scratchDirectory(lifetime);
  const supervisor = await Supervisor.takeOver(join(directory, "processes"), lifetime);
  const [port, socket, log] = [await reservePort(), join(directory, "socket"), join(directory, "server.log")];
  const command = kind === "mysql" ? join(process.env.BEANDECK_MYSQL ?? "", "mysqld") : "mariadbd";
  const common = [
    "--no-defaults",
    `--datadir=${join(directory, "data")}`,
    ...(process.getuid?.() === 0 ? ["--user=root"] : []),
  ];
  if (kind === "mysql") await run(command, [...common, "--initialize-insecure"]);
  else await run("mariadb-install-db", [...common, "--auth-root-authentication-method=normal", "--skip-test-db"]);

  const args = [
    ...common,
    ...[`--bind-address=${LOOPBACK}`, `--port=${port}`, `--socket=${socket}`, "--skip-name-resolve"],
    ...["--log-bin=binlog", "--server-id=1", "--character-set-server=utf8mb4", "--max-allowed-packet=64M"],
    ...(kind === "mysql" ? ["--mysqlx=off"] : []),
  ];

  /** As root, in a session of its own. Answers the rows, with tabs between their values. */
  async function sql(statements: string, database = "mysql"): Promise<string> {
    const client = [
      "--no-defaults",
      `--socket=${socket}`,
      "--user=root",
      "--default-character-set=utf8mb4",
      "--comments",
    ];
    return (
      await run("mariadb", [...client, "--batch", "--skip-column-names", database, "-e", statements])
    ).stdout.trim();
  }

  async function start() {
    const server = await supervisor.start({ name: kind, command, args, log, graceMs: 20_000 });
    const answers = () => !server.isRunning() || sql("select 1").then(Boolean, () => false);
    if (!(await eventually(answers, 120_000)) || !server.isRunning())
      throw new Failure(`${kind} did not start:\n\n${lastLines(log, 20)}`);
    return server;
  }
  let running = await start();

  return {
    sql,
    /** Creates a database, and a user of the same name who may do anything in it and nothing else. Answers its JDBC URL. */
    async database(name: string, password: string): Promise<string> {
      await sql(
        `create database ${name}; create user ${name} identified by '${password}'; grant all on ${name}.* to ${name}`,
      );
      return `jdbc:${kind}://${LOOPBACK}:${port}/${name}`;
    },
    allowReadingLog: (user: string) =>
      sql(`set global binlog_format = 'ROW'; grant replication slave, replication client on *.* to ${user}`),
    async restart(): Promise<void> {
      await running.stop();
      running = await start();
    },
  };
}
