import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { requireToolchain } from "../../cli/build/toolchain";
import { Failure } from "../../cli/system/failure";
import { lastLines } from "../../cli/system/files";
import type { JavaSite } from "./bench-jvm";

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
