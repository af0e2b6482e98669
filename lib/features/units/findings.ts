import { distinct, groupBy, type NonEmpty, sum } from "@/lib/base/values/collections";
import { counted, formatCount, listed } from "@/lib/base/values/words";
import type { OnNode } from "@/lib/engine/fleet/combine";
import { propertyLines } from "@/lib/services/desired-settings/export";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import { INHERIT } from "./choices";
import type { Setup } from "./setup";

defineFindingKinds("unit", [
  "safe-tuner",
  "fine-logging",
  "weaving-off",
  "statement-caching-off",
  "batch-writing-off",
  "single-row-loads",
]);

/** Fewer loads than this are a cache warming up. */
const MANY_LOADS = 200;
/** Batch reading turns this many statements into one. Below it the gain is not worth a change. */
const LOADS_PER_READ = 5;

type Nodes = NonEmpty<OnNode<Setup>>;

export function unitFindings(setups: OnNode<Setup>[]): Finding[] {
  return groupBy(setups, ({ unit }) => unit).flatMap((nodes) => [
    ...fineLogging(nodes),
    ...singleRowLoads(nodes),
    ...CHECKS.flatMap(({ applies, finding }) => {
      const [first, ...others] = nodes.filter(applies);
      return first ? [{ ...finding([first, ...others]), subject: { unit: first.unit } }] : [];
    }),
  ]);
}

interface Check {
  applies(setup: Setup): boolean;
  finding(nodes: Nodes): Omit<Finding, "subject">;
}

const CHECKS: Check[] = [
  {
    applies: ({ tuner }) => /safe/i.test(tuner ?? ""),
    finding: (nodes) => ({
      kind: "unit.safe-tuner",
      severity: "warning",
      title: `The unit ${nodes[0].unit} runs with the safe tuner`,
      evidence: `eclipselink.tuning is ${nodes[0].tuner} on ${namesOf(nodes)}. It is meant for debugging, and turns off the shared cache and the optimisations of weaving.`,
      snippet: properties({ "eclipselink.tuning": "Standard" }),
    }),
  },
  {
    applies: ({ weaving }) => weaving === "off" || weaving === "partial",
    finding: (nodes) => ({
      kind: "unit.weaving-off",
      severity: "advice",
      title: `The unit ${nodes[0].unit} is ${nodes[0].weaving === "off" ? "not" : "only partly"} woven`,
      evidence: `On ${namesOf(nodes)} its lazy to-one relations load eagerly, and each commit compares every object with a copy. Weave at build time with EclipseLink's StaticWeave, or start the JVM with its agent.`,
      snippet: properties({ "eclipselink.weaving": "static" }),
    }),
  },
  {
    applies: ({ statementCache: { available, enabled } }) => available && !enabled,
    finding: (nodes) => ({
      kind: "unit.statement-caching-off",
      severity: "advice",
      title: `The unit ${nodes[0].unit} does not cache statements`,
      evidence: `It has its own pool, and on ${namesOf(nodes)} prepares each statement again every time${soFar(nodes, ({ statements }) => statements)}.`,
      snippet: properties({ "eclipselink.jdbc.cache-statements": "true" }),
    }),
  },
  {
    applies: ({ batchWriting, writes }) => batchWriting === null && writes > 0,
    finding: (nodes) => ({
      kind: "unit.batch-writing-off",
      severity: "advice",
      title: `The unit ${nodes[0].unit} does not batch its writes`,
      evidence: `On ${namesOf(nodes)} each insert, update and delete is a round trip of its own${soFar(nodes, ({ writes }) => writes)}.`,
      snippet: properties({ "eclipselink.jdbc.batch-writing": "JDBC" }),
    }),
  },
];

function fineLogging(nodes: Nodes): Finding[] {
  const [{ unit, hasOwnLogging }] = nodes;
  const levels = nodes.flatMap(({ node, verbose }) => verbose.map((level) => ({ ...level, node })));
  return groupBy(levels, ({ category = "" }) => category).map((found) => {
    const [{ category }] = found;
    const logLevel = category ? INHERIT : "WARNING";
    return {
      kind: "unit.fine-logging",
      severity: "warning",
      title: `The unit ${unit} logs ${category ? `${category} ` : ""}at ${listed(distinct(found.map(({ level }) => level)))}`,
      evidence: `On ${namesOf(found)} that can write a line for every statement, which slows requests and can put their values in the log.`,
      subject: { unit, ...(category ? { category } : {}) },
      action: {
        label: "Lower the log level",
        request: { kind: "unit.configure", unit, category, logLevel, nodes: found.map(({ node }) => node) },
      },
      snippet: hasOwnLogging
        ? undefined
        : properties({ [`eclipselink.logging.level${category ? `.${category}` : ""}`]: "WARNING" }),
    };
  });
}

function singleRowLoads(nodes: Nodes): Finding[] {
  const [{ unit }] = nodes;
  const relations = nodes.flatMap((node) => node.relations);
  return groupBy(relations, ({ relation }) => relation).flatMap((ofRelation): Finding[] => {
    const [{ relation, entity }] = ofRelation;
    const loads = sum(ofRelation, (each) => each.loads);
    const reads = sum(ofRelation, (each) => each.ownerReads);
    // Owners that come from the cache were read by no query to which a batch could be added.
    if (loads < MANY_LOADS || reads === 0 || loads < LOADS_PER_READ * reads) return [];
    const dot = relation.lastIndexOf(".");
    return [
      {
        kind: "unit.single-row-loads",
        severity: "advice",
        title: `${entity ?? "A collection"} is loaded one by one through ${relation}`,
        evidence: `${counted(reads, "query", "queries")} for ${relation.slice(0, dot)} led to ${formatCount(loads)} further statements. Batch reading would need about ${formatCount(reads)}.`,
        subject: { unit, relation },
        snippet: { label: `On ${relation}`, text: "@BatchFetch(BatchFetchType.IN)" },
      },
    ];
  });
}

function namesOf(nodes: { node: string }[]): string {
  return listed(nodes.map(({ node }) => node));
}

function soFar(nodes: Nodes, countOf: (setup: Setup) => number): string {
  const total = sum(nodes, countOf);
  return total > 0 ? `: ${formatCount(total)} so far` : "";
}

function properties(values: Record<string, string>): Finding["snippet"] {
  return { label: "persistence.xml", text: propertyLines(values).join("\n") };
}
