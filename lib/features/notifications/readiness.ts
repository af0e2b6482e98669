import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { distinct } from "@/lib/base/values/collections";
import { Fault, ServerFacts } from "@/lib/protocols/connector/listener";
import { encodeOptions, queryJson } from "@/lib/protocols/connector/operations";
import { explain } from "./causes";
import { notificationsBean } from "./read";
import type { ConfigurableUnit } from "./setup";

const Reported = z.object({
  obstacles: z.array(Fault),
  tableFaults: z.array(Fault),
  tables: z.array(z.string()),
  sql: z.string(),
  server: ServerFacts.nullable(),
  usesPool: z.boolean(),
});

export const Readiness = z.object({
  ready: z.boolean(),
  missing: z.array(z.object({ cause: z.string(), fix: z.string() })).describe("Each keeps the method from working"),
  sql: z.string().describe("What a DBA runs to supply it"),
  warnings: z.array(z.string()),
  tables: z.array(z.string()).describe("Those that would be watched"),
  missingTables: z.array(z.string()),
});
export type Readiness = z.infer<typeof Readiness>;

/** Has a node ask its database what a method lacks. It changes nothing. */
export function readReadiness(
  jvm: Jvm,
  { unit, database }: ConfigurableUnit,
  method: string,
  furtherTables = "",
): Reply<Readiness> {
  const options = encodeOptions({ method, tables: furtherTables });
  return queryJson(jvm, Reported, notificationsBean(unit), "readiness", options).map(
    ({ obstacles, tableFaults, tables, sql, server, usesPool }) => {
      const warnings = [
        ...tableFaults
          .filter(({ code }) => code !== "OLD_KEYS_UNKNOWN")
          .map((fault) => explain(fault, database ?? "").cause),
        method === "triggers" &&
          Boolean(server?.maxPreparedTransactions) &&
          "Prepared transactions are enabled on this server. Any that writes one of these tables will fail.",
        usesPool && method !== "binlog" && "Each node keeps one connection of the application's pool for listening.",
      ];
      return {
        ready: obstacles.length === 0,
        missing: obstacles.map((fault) => explain(fault, database ?? "")),
        sql,
        warnings: distinct(warnings.filter((warning) => typeof warning === "string")),
        tables,
        missingTables: tableFaults.flatMap(({ code, subject }) =>
          code === "TABLE_MISSING" && subject ? [subject] : [],
        ),
      };
    },
  );
}
