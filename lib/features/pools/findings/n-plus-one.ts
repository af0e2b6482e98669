import { createHash } from "node:crypto";
import { groupBy, type NonEmpty, sum } from "@/lib/base/values/collections";
import { counted, formatCount, formatPercent } from "@/lib/base/values/words";
import type { Finding } from "@/lib/services/findings/finding";
import type { Analysis, Loop } from "../analysis/probe";
import { methodOf, shortMethodOf } from "../call-site";
import { poolLabels } from "../metrics";

const LEAST_UNITS = 3;
const FORGOTTEN_AFTER_MS = 24 * 3_600_000;
const WORTH_CACHING = 0.5;

export function nPlusOneFindings(analyses: Pick<Analysis, "pool" | "loops">[]): Finding[] {
  const loops = analyses.flatMap(({ pool, loops }) =>
    loops.filter(({ lastSeenMsAgo }) => lastSeenMsAgo < FORGOTTEN_AFTER_MS).map((loop) => ({ ...loop, pool })),
  );
  return groupBy(loops, ({ pool, sql, callSite }) => JSON.stringify([pool, sql, methodOf(callSite ?? "")]))
    .filter(isNPlusOne)
    .map(findingOf);
}

function isNPlusOne(loops: NonEmpty<Loop>): boolean {
  const [{ sql }] = loops;
  const isBatchJob = sum(loops, ({ writes }) => writes) >= sum(loops, ({ statements }) => statements) / 2;
  const readsPages =
    /\boffset \?|\blimit \?, ?\?/i.test(sql) ||
    (/[<>]=? ?\?/.test(sql) && /\b(limit|fetch first|fetch next) \?/i.test(sql));
  const readsBatches = /\bwhere \S+ ?(in \(\?|= ?any ?\(\?)/i.test(sql);
  return sum(loops, ({ units }) => units) >= LEAST_UNITS && !isBatchJob && !readsPages && !readsBatches;
}

function findingOf(loops: NonEmpty<Loop & { pool: string }>): Finding {
  const [{ pool, sql, callSite, relation }] = loops;
  const [units, statements, totalMs] = [
    sum(loops, (loop) => loop.units),
    sum(loops, (loop) => loop.statements),
    sum(loops, (loop) => loop.totalMs),
  ];
  // One statement would still have to fetch the rows.
  const lostMs = totalMs * (1 - units / statements);
  const who = callSite ? shortMethodOf(callSite) : "A library";
  const what = relation
    ? `loads ${relation.names.join(" or ")} row by row`
    : `runs a query on ${/\bfrom (\S+)/i.exec(sql)?.[1] ?? "the database"} for each row`;
  const cost = `It runs about ${formatCount(statements / units)} statements for each unit of work where one would do. That loses ${millis(lostMs / units)} each time, and has lost ${millis(lostMs)} in ${counted(units, "unit")} of work.`;
  return {
    kind: "query.n-plus-one",
    severity: "warning",
    title: `${who} ${what}`,
    evidence: [cost, callSite && `The call site is ${callSite}.`, cacheGain(loops, totalMs / units)]
      .filter(Boolean)
      .join(" "),
    subject: { ...poolLabels({ unit: null, name: pool }), method: methodOf(callSite ?? ""), query: queryId(sql) },
    weight: sum(loops, (loop) => (1_000 * loop.statements) / Math.max(60_000, loop.firstSeenMsAgo)),
    snippet: fixFor(loops[0], statements / units),
  };
}

function cacheGain(loops: NonEmpty<Loop>, msPerUnit: number): string {
  const share =
    sum(loops, ({ keys }) => keys.repeated) /
    Math.max(
      1,
      sum(loops, ({ keys }) => keys.lookups),
    );
  const [{ keys, relation }] = loops;
  if (share < WORTH_CACHING) return "";
  return `A cache of about ${formatCount(keys.capacity)} ${relation?.entity ? `${relation.entity} entities` : "results"} would have answered ${formatPercent(share)} of them, and saved about ${millis(share * msPerUnit)} each time.`;
}

function fixFor({ relation, parentSql, sql }: Loop, perUnit: number): Finding["snippet"] {
  const [name] = relation?.names ?? [];
  if (!relation || !name)
    return {
      label: "Join the two queries, or fetch all rows with one IN list",
      text: `-- Once:\n${parentSql}\n-- For each row:\n${sql}`,
    };
  const [owner, attribute] = name.split(".");
  const size = Math.min(100, Math.ceil(perUnit / 10) * 10);
  const batch =
    relation.provider === "Hibernate"
      ? `// Or on ${relation.entity ? `the class ${relation.entity}` : name}:\n@BatchSize(size = ${size})`
      : `// Or on ${name}:\n@BatchFetch(value = BatchFetchType.IN, size = ${size})`;
  return {
    label: "A fetch join, or a batch size",
    text: `// In the query:\nselect o from ${owner} o left join fetch o.${attribute}\n${batch}`,
  };
}

function millis(ms: number): string {
  return ms >= 1_000 ? `${(ms / 1_000).toFixed(1)} s` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** The statement itself is too long for a subject, which alerts carry as labels. */
function queryId(sql: string): string {
  return createHash("sha256").update(sql).digest("hex").slice(0, 8);
}
