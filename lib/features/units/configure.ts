import { err, ok, type Result } from "neverthrow";
import { z } from "zod";
import { type Failure, failure } from "@/lib/base/jolokia/failure";
import type { Jvm, Reply } from "@/lib/base/jolokia/jvm";
import { text } from "@/lib/base/values/text";
import { count, oneOf } from "@/lib/base/values/typed-input";
import { formatCount, listed } from "@/lib/base/values/words";
import { type Applied, defineAction, expectValues, type Preview, type Values } from "@/lib/engine/contracts/action";
import { encodeOptions, perform, settleOperation } from "@/lib/protocols/connector/operations";
import { findStockUnit, needsConnector } from "@/lib/protocols/eclipselink/units";
import { INHERIT, isVerbose, LOG_LEVELS, PROFILERS } from "./choices";
import { readUnitDetails, type UnitDetails } from "./details";
import { notOffered, readUnit, type Unit, UnitName, unitBean } from "./read";

const LEVELS = [...LOG_LEVELS, INHERIT] as const;

const Change = z.object({
  logLevel: oneOf(LEVELS).optional(),
  category: text(100).optional().describe("The log category, such as sql. Without it the level is the unit's"),
  profiler: oneOf([...PROFILERS, "CUSTOM"])
    .optional()
    .describe("CUSTOM is the application's own"),
  statementCacheSize: count(0, 10_000).optional().describe("Statements for each connection; 0 turns the cache off"),
});
type Change = z.output<typeof Change>;

const SETTINGS = ["logLevel", "profiler", "statementCacheSize"] as const;

type Target = Pick<Unit, "unit" | "connector"> & { change: Change };

export const configureUnit = defineAction({
  kind: "unit.configure",
  summary: "Change a persistence unit's log level, profiler or statement cache size",
  role: "operator",
  input: z
    .strictObject({ unit: UnitName, ...Change.shape })
    // One at a time, since EclipseLink's own MBeans could apply one of two and fail the other.
    .refine((change) => Object.keys(asked(change)).length === 1, `Give one of ${SETTINGS.join(", ")}`)
    .refine(({ category, logLevel }) => category === undefined || logLevel !== undefined, {
      path: ["category"],
      error: "goes with a logLevel",
    })
    .refine(({ category, logLevel }) => logLevel !== INHERIT || category !== undefined, {
      path: ["logLevel"],
      error: "only a category can inherit its level",
    }),
  title: ({ unit, logLevel, category, profiler, statementCacheSize }) => {
    const of = unit === undefined ? "" : ` of ${unit}`;
    if (logLevel) return `Set the ${category ? `${category} ` : ""}log level${of} to ${logLevel}`;
    if (profiler) return `Set the profiler${of} to ${profiler}`;
    return `Set the statement cache${of} to ${statementCacheSize ? formatCount(statementCacheSize) : "off"}`;
  },
  preview: (jvm, { unit: name, ...change }) =>
    readUnit(jvm, name).andThen((unit) =>
      readUnitDetails(jvm, unit).andThen((details) => previewChange(unit, details, change)),
    ),
  apply: (jvm, target, operationId) =>
    target.connector
      ? perform(jvm, unitBean(target), "configure", encodeOptions(target.change), operationId)
      : writeStock(jvm, target),
  readBack: (jvm, target) =>
    readUnitDetails(jvm, target).map((details) => expectValues(asked(target.change), present(details, target.change))),
  receipt: (jvm, target, operationId) =>
    target.connector ? settleOperation(jvm, unitBean(target), operationId) : undefined,
  inverse: ({ unit, category }, before) => ({ unit, category, ...before }),
});

function asked(change: Change): Values {
  return Object.fromEntries(SETTINGS.flatMap((name) => (change[name] === undefined ? [] : [[name, change[name]]])));
}

/** The node's value of the setting that the change names. */
function present({ logLevel, ownLogLevels, profiler, statementCache }: UnitDetails, change: Change): Values {
  if (change.category !== undefined) return { logLevel: ownLogLevels?.[change.category] ?? INHERIT };
  if (change.logLevel) return { logLevel };
  return change.profiler ? { profiler } : { statementCacheSize: statementCache.enabled ? statementCache.size : 0 };
}

function previewChange(
  { unit, connector, provider, capabilities }: Unit,
  details: UnitDetails,
  change: Change,
): Result<Preview<Target>, Failure> {
  const isOnlyLogging = !capabilities.includes("unit.configure") && connector;
  if (isOnlyLogging && !(change.logLevel && capabilities.includes("unit.log-levels")))
    return err(notOffered({ provider }, "Changing this setting"));
  const obstacle = connector ? obstacleTo(change, details) : stockObstacleTo(change);
  if (obstacle) return err(obstacle);
  const verbose = change.logLevel !== undefined && isVerbose(change.logLevel);
  const effects = [
    verbose &&
      "At this level every statement can reach the application's log, with its values if parameters are logged.",
    !connector &&
      change.profiler &&
      "EclipseLink's own MBeans show any profiler but PerformanceProfiler as NONE, and replace it.",
    isOnlyLogging && "It sets a logger of the application's, which all its Hibernate units share.",
    "The change lasts until it is reverted or the node restarts.",
  ];
  const risks = [
    change.profiler === "PerformanceProfiler" && "PerformanceProfiler logs every query, and slows a busy application.",
    change.profiler &&
      details.profiler === "CUSTOM" &&
      "The application's own profiler is replaced until this is reverted.",
  ];
  return ok({
    target: { unit, connector, change },
    subject: { names: { unit, category: change.category ?? null }, fields: Object.keys(asked(change)), epoch: "" },
    before: present(details, change),
    after: asked(change),
    effects: effects.filter((effect) => typeof effect === "string"),
    risks: risks.filter((risk) => typeof risk === "string"),
  });
}

function obstacleTo({ logLevel, category, statementCacheSize }: Change, details: UnitDetails): Failure | undefined {
  const categories = Object.keys(details.logLevels ?? {});
  if (category !== undefined && !categories.includes(category))
    return failure("invalid", `There is no log category "${category}". The unit has ${listed(categories, 30)}.`);
  if (logLevel && !details.live?.logLevel)
    return failure("unsupported", "This unit logs through a framework that decides the level itself. Set it there.");
  if (logLevel && logLevel !== INHERIT && details.offeredLogLevels?.includes(logLevel) === false)
    return failure(
      "invalid",
      `This unit's logging system has no level ${logLevel}. It has ${listed(details.offeredLogLevels)}.`,
    );
  if (logLevel === "FINEST" && category === undefined && details.offeredLogLevels)
    return failure("invalid", "FINEST for all of Hibernate would log bound values. Choose a category.");
  if (statementCacheSize !== undefined && !details.statementCache.available)
    return failure("unsupported", "This unit's connections come from an external pool. Cache statements there.");
  return undefined;
}

function stockObstacleTo({ category, profiler = "NONE", statementCacheSize }: Change): Failure | undefined {
  if (category !== undefined) return needsConnector("A log level for one category");
  if (statementCacheSize !== undefined) return needsConnector("Resizing the statement cache");
  return profiler === "NONE" || profiler === "PerformanceProfiler" ? undefined : needsConnector(profiler);
}

function writeStock(jvm: Jvm, { unit, change: { logLevel, profiler } }: Target): Reply<Applied> {
  const write = logLevel
    ? { attribute: "CurrentEclipseLinkLogLevel", value: logLevel }
    : { attribute: "ProfilingType", value: profiler === "NONE" ? "None" : "EclipseLink" };
  return findStockUnit(jvm, unit)
    .andThen(({ session }) => jvm.send({ type: "write", mbean: session, ...write }, z.unknown()))
    .map(() => ({}));
}
