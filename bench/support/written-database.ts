import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { requireToolchain } from "../../cli/build/toolchain";
import { startThrowawayPostgres } from "../../cli/database/throwaway";
import { Failure } from "../../cli/system/failure";
import { generateSecret, lastLines } from "../../cli/system/files";
import type { Lifetime } from "../../cli/system/lifetime";
import { startMysql } from "../../e2e/support/mysql";
import type { JavaSite } from "./bench-jvm";

export type DatabaseName = "PostgreSQL" | "MySQL";

/** Starts a server whose log its user may read, and answers the JDBC URL with the password. */
export async function startWrittenDatabase(name: DatabaseName, lifetime: Lifetime): Promise<string> {
  const [user, password] = ["fresh", generateSecret()];
  const login = new URLSearchParams({ user, password });
  if (name === "PostgreSQL") {
    const { host } = new URL(await (await startThrowawayPostgres(lifetime)).database(user, password));
    return `jdbc:postgresql://${host}/${user}?${login}`;
  }
  const server = await startMysql("mysql", lifetime);
  const url = await server.database(user, password);
  await server.allowReadingLog(user);
  return `${url}?${login}`;
}

/** Runs a program of the package `fresh`, whose first argument is the file for its report. */
export async function reportOf<Report>(
  site: JavaSite,
  databaseUrl: string,
  [program = "", ...args]: string[],
  schema: z.ZodType<Report>,
): Promise<Report> {
  const [report, log] = [join(site.directory, "report.json"), join(site.directory, `${program}.log`)];
  const finished = await site.supervisor.run({
    name: program,
    command: requireToolchain().java,
    args: ["-Xmx1g", "-XX:+UseSerialGC", "-cp", site.classPath, `dev.beandeck.bench.fresh.${program}`, report, ...args],
    env: { NODE_ENV: process.env.NODE_ENV, DATABASE_URL: databaseUrl },
    log,
  });
  if (!finished)
    throw new Failure(
      `${program} did not run to the end:\n\n${lastLines(log, 40).replaceAll(/password=[^&\s]*/g, "***")}`,
    );
  return schema.parse(JSON.parse(readFileSync(report, "utf8")));
}
