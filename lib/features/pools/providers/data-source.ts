import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { listed } from "@/lib/base/values/words";
import {
  connectorBean,
  encodeOptions,
  perform,
  queryJson,
  settleOperation,
} from "@/lib/protocols/connector/operations";
import { readSnapshots } from "@/lib/protocols/connector/snapshot";
import { type Pool, type PoolDriver, UNLIMITED } from "../pool";
import { Usage } from "../usage/schema";
import { HIKARI_EFFECTS } from "./hikari";
import { PAYARA_READ_ONLY } from "./payara";

const Snapshot = z.object({
  epoch: z.string(),
  capabilities: z.array(z.string()),
  name: z.string(),
  library: z.string(),
  min: z.number(),
  max: z.number(),
  active: z.number(),
  idle: z.number(),
  waiting: z.number(),
  database: z.object({ server: z.string(), maxConnections: z.number() }).nullable(),
  usage: Usage.nullable(),
});

const KINDS: Partial<Record<string, Pool["kind"]>> = { HIKARICP: "hikari", PAYARA_POOL: "payara" };

/** The pools that the connector watches, whatever their library. */
export const dataSource: PoolDriver = {
  read: (jvm) =>
    readSnapshots(jvm, "DataSource", Snapshot).map((pools) =>
      pools.map((pool) => ({
        ...pool,
        kind: KINDS[pool.library] ?? "data-source",
        unit: null,
        readOnlyBecause: whyReadOnly(pool),
      })),
    ),
  resize: (jvm, { name }, to, operationId) =>
    perform(jvm, beanOf(name), "resize", encodeOptions({ ...to }), operationId),
  receipt: (jvm, { name }, operationId) => settleOperation(jvm, beanOf(name), operationId),
  effects: ({ kind, library }) =>
    kind === "hikari"
      ? HIKARI_EFFECTS
      : {
          growing: "A thread that is already waiting may go on waiting until a connection is returned.",
          shrinking:
            library === "ORACLE_UCP" ? "UCP decides when the surplus connections close." : HIKARI_EFFECTS.shrinking,
        },
};

function whyReadOnly({ capabilities, max }: z.infer<typeof Snapshot>): string | undefined {
  if (!capabilities.includes("pool.resize")) return PAYARA_READ_ONLY;
  return max === UNLIMITED
    ? "This pool has no maximum, which a revert could not restore. Set one in its configuration."
    : undefined;
}

function beanOf(name: string): string {
  return connectorBean("DataSource", { name });
}

export type Question = "holders" | "saturations" | "statements" | "analysis";

/** Asks a pool that is known to be measured. */
export function askPool<T>(jvm: Jvm, name: string, question: Question, schema: z.ZodType<T>): Reply<T> {
  return queryJson(jvm, schema, beanOf(name), question);
}

/** The pool of this name, or why it cannot answer a question that needs the capability. */
export function capablePool(
  pools: Pool[],
  name: string,
  capability: "pool.borrows" | "pool.statements",
): Result<Pool, Failure> {
  const named = pools.filter((pool) => pool.name === name);
  const pool = named.find(({ unit }) => unit === null) ?? named[0];
  if (!pool)
    return err(
      failure("missing", `There is no pool "${name}". The node has ${listed(pools.map((each) => each.name))}.`),
    );
  return pool.capabilities?.includes(capability) ? ok(pool) : err(failure("unsupported", whyUnmeasured(pool)));
}

export function whyUnmeasured({
  kind,
  library,
  capabilities,
}: Pick<Pool, "kind" | "library" | "capabilities">): string {
  if (capabilities?.includes("pool.borrows"))
    return "Statements are not watched, because beandeck.statements is false.";
  if (kind === "provider" || kind === "stock")
    return "The borrows of EclipseLink's own pools are not measured. With the connector, the Units page has their queries.";
  if (kind === "hikari" && !library)
    return "HikariCP's own MBeans have only counts. Attach the agent to see waits, holders and statements.";
  return "This pool can only be counted, so its waits, holders and statements are not known.";
}
