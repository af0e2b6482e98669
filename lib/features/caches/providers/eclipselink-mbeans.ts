import { ResultAsync } from "neverthrow";
import { z } from "zod";
import { call, type Jvm, type Reply } from "@/lib/base/jolokia/jvm";
import type { Applied } from "@/lib/engine/contracts/action";
import { ALL_KNOWN } from "@/lib/protocols/connector/unknown-fields";
import { findStockUnit, readSession, readStockUnits } from "@/lib/protocols/eclipselink/units";
import type { Cache } from "../model/cache";
import { parseCacheType } from "../model/cache-type";
import type { CacheTarget } from "../model/target";

// What EclipseLink's own MBeans know of caches, and the two changes that are safe through them.

// ClassSummaryDetailsArray would need no parsing, but has its values under the wrong names.
const Summary = z.object({ ClassSummaryDetails: z.array(z.array(z.string())).nullable() });

export function readStockCaches(jvm: Jvm): Reply<Cache[]> {
  return readStockUnits(jvm)
    .andThen((units) =>
      ResultAsync.combine(
        units.map((stock) =>
          readSession(jvm, stock, Summary).map((summary) =>
            parseSummary(stock.unit, summary.ClassSummaryDetails ?? []),
          ),
        ),
      ),
    )
    .map((units) => units.flat());
}

/** Each row is a class, and each cell reads "Label : value". */
export function parseSummary(unit: string, rows: string[][]): Cache[] {
  const classes = new Map(
    rows.map((cells) => {
      const fields = new Map(cells.map((cell) => [cell.split(" : ", 1)[0], cell.replace(/^.*? :\s*/s, "")]));
      return [fields.get("Class Name") ?? "", fields];
    }),
  );
  // An embeddable has a row, and no cache.
  const entities = [...classes.keys()].filter(
    (name) => name && wholeNumber(classes.get(name)?.get("Current Size")) !== null,
  );

  /** A subclass leaves its type and size blank, as they are those of its root. */
  function inherited(className: string, label: string): string | undefined {
    let fields = classes.get(className);
    for (let depth = 0; fields && !fields.get(label) && depth < classes.size; depth++)
      fields = classes.get(fields.get("Parent Class Name") ?? "");
    return fields?.get(label);
  }

  const simpleNames = entities.map(simpleName);
  return entities.map((className) => {
    const simple = simpleName(className);
    return {
      ...NOT_REPORTED,
      unit,
      // The JPA name is not reported. By default it is the simple name, which only one class of a unit can have.
      entity: simpleNames.indexOf(simple) === simpleNames.lastIndexOf(simple) ? simple : className,
      class: className,
      type: parseCacheType(inherited(className, "Cache Type") ?? "").unwrapOr("CUSTOM"),
      size: wholeNumber(inherited(className, "Configured Size")) ?? 0,
      idleMs: null,
      unknown: ALL_KNOWN,
      entries: wholeNumber(classes.get(className)?.get("Current Size")) ?? 0,
    };
  });
}

const NOT_REPORTED = {
  connector: false,
  epoch: "",
  expiryMs: null,
  expiresAt: null,
  hits: null,
  misses: null,
  lockFailures: null,
  versioned: null,
  referrers: [],
  flags: [],
  check: null,
} satisfies Partial<Cache>;

function simpleName(className: string): string {
  return className.slice(className.lastIndexOf(".") + 1);
}

function wholeNumber(text = ""): number | null {
  return /^\d{1,10}$/.test(text) ? Number(text) : null;
}

export function resizeStockCache(jvm: Jvm, target: CacheTarget, size: number): Reply<Applied> {
  return findStockUnit(jvm, target.unit)
    .andThen(({ development }) => jvm.send(call(development, "updateCacheSize", target.class, size), z.unknown()))
    .map(() => ({}));
}

export function invalidateStockCache(jvm: Jvm, target: CacheTarget): Reply<Applied> {
  return findStockUnit(jvm, target.unit)
    .andThen(({ session }) =>
      jvm.send(call(session, "invalidateIdentityMap(java.lang.String)", target.class), z.unknown()),
    )
    .map(() => ({}));
}
