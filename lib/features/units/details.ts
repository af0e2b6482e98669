import { z } from "zod";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { isSecretName, MASK, maskSecrets } from "@/lib/base/values/secrets";
import { readDetails } from "@/lib/protocols/connector/operations";
import { findStockUnit, readSession } from "@/lib/protocols/eclipselink/units";
import { type Unit, unitBean } from "./read";

/** The connector masks secrets too. EclipseLink's own MBeans do not, and nothing that a JVM sends is taken on trust. */
const Masked = z.string().overwrite(maskSecrets);

const Everywhere = z.object({
  database: z.string(),
  dataSources: z.array(z.object({ role: z.string(), name: Masked })),
  logLevel: z.string(),
  profiler: z.string(),
  statementCache: z.object({
    enabled: z.boolean(),
    size: z.number(),
    available: z.boolean().describe("False under an external pool, which has to cache statements itself"),
  }),
});

const WithConnector = z.object({
  provider: z.string(),
  server: z.string(),
  transactionType: z.string(),
  weaving: z.string(),
  tuner: z.string().nullable(),
  batchWriting: z.string().nullable(),
  batchSize: z.number().nullable(),
  parameterBinding: z.boolean(),
  fetchSize: z.number().nullable(),
  coordination: z
    .object({ protocol: z.string(), channel: z.string().nullable(), asynchronous: z.boolean() })
    .nullable(),
  partitioning: z.array(z.object({ entity: z.string().nullable(), policy: z.string() })),
  multitenancy: z.array(z.object({ entity: z.string(), type: z.string() })),
  compositeMembers: z.array(z.string()),
  properties: z.record(z.string(), Masked).overwrite(maskByName),
  logLevels: z.record(z.string(), z.string()).describe("The level in effect for each category"),
  ownLogLevels: z.record(z.string(), z.string()).describe("The categories that do not follow the unit's level"),
  offeredLogLevels: z.array(z.string()).describe("Given where the logging system has only some of the levels"),
  live: z.object({ logLevel: z.boolean().describe("False where a logging framework decides the level") }),
});

export const UnitDetails = Everywhere.extend(WithConnector.partial().shape).describe(
  "The optional fields are those that need the connector, or that only one provider has",
);
export type UnitDetails = z.infer<typeof UnitDetails>;

function maskByName(properties: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [name, isSecretName(name) || value === "***" ? MASK : value]),
  );
}

export function readUnitDetails(jvm: Jvm, unit: Pick<Unit, "unit" | "connector">): Reply<UnitDetails> {
  return unit.connector ? readDetails(jvm, UnitDetails, unitBean(unit)) : readStockDetails(jvm, unit.unit);
}

const Session = z.object({
  DatabasePlatform: z.string(),
  JdbcConnectionDetails: Masked.nullable(),
  ConnectionPoolType: z.string(),
  CurrentEclipseLinkLogLevel: z.string(),
  ProfilingType: z.string(),
  ShouldCacheAllStatements: z.boolean(),
  StatementCacheSize: z.number(),
});

function readStockDetails(jvm: Jvm, unit: string): Reply<UnitDetails> {
  return findStockUnit(jvm, unit)
    .andThen((stock) => readSession(jvm, stock, Session))
    .map((session) => ({
      database: session.DatabasePlatform.replace(/^.*\./, ""),
      dataSources: session.JdbcConnectionDetails ? [{ role: "default", name: session.JdbcConnectionDetails }] : [],
      logLevel: session.CurrentEclipseLinkLogLevel,
      profiler: session.ProfilingType === "None" ? "NONE" : "PerformanceProfiler",
      statementCache: {
        enabled: session.ShouldCacheAllStatements,
        size: session.StatementCacheSize,
        available: session.ConnectionPoolType !== "External",
      },
    }));
}
