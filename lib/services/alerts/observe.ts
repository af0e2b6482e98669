import type { Alert, AlertRule } from "@/lib/base/db/generated/client";
import { distinct } from "@/lib/base/values/collections";
import type { Services } from "@/lib/engine/contracts/services";
import { NODE_UP } from "@/lib/engine/history/prometheus";
import { type Labels, type Sample, seriesKey } from "@/lib/engine/readings/metric";
import type { Probe } from "@/lib/engine/readings/probe";
import type { WatchedNode } from "@/lib/engine/readings/watched-node";
import type { ListedFinding } from "@/lib/services/findings/finding";
import { type Findings, findingsWithoutNodes } from "@/lib/services/findings/findings";
import { type Crashes, findCrashes, groupCrashes } from "./group-crashes";
import { labelsOf } from "./labels";
import { watches } from "./rule";

/** The probes that were readable, by node. */
export type ReadableProbes = Record<string, string[]>;

/** What a rule makes of one series or finding. */
export interface Observation {
  source: string;
  labels: Labels;
  seen: "breach" | "clear";
  title: string;
  detail: string;
  witnesses: ReadableProbes;
  dismissed?: boolean;
}

/** All that an app's rules need, read once. */
export interface Evidence {
  probes: readonly Probe<unknown>[];
  nodes: readonly WatchedNode[];
  /** With counters as rates. */
  samples: (Sample & { node: string })[];
  findings: ListedFinding[];
  crashes: Crashes;
}

export async function gatherEvidence(
  services: Services,
  findings: Findings,
  app: string,
  nodes: readonly WatchedNode[],
  rules: readonly AlertRule[],
  now: number,
): Promise<Evidence> {
  const metrics = new Set(rules.map(({ metric }) => metric));
  const watched = nodes.map((node) => ({ node, all: currentSamples(services.probes, node, metrics) }));
  const keyOf = ({ metric, labels }: Sample): string => seriesKey(metric, labels);
  const counters = watched.flatMap(({ all }) => all.filter(({ metric }) => metric.kind === "counter"));
  const rates = await latestRates(services, nodes, distinct(counters.map(keyOf)), now);
  const samples: Evidence["samples"] = [];
  for (const { node, all } of watched) {
    for (const sample of all) {
      const { metric, labels } = sample;
      const value = metric.kind === "counter" ? rates.get(`${node.id} ${keyOf(sample)}`) : sample.value;
      if (value !== undefined && !Number.isNaN(value)) samples.push({ metric, labels, value, node: node.name });
    }
  }
  // The dismissed ones too: a node that is down and dismissed must be told from one of which nothing is known.
  const wanted = rules.some(({ finding }) => finding);
  const found = wanted
    ? await (nodes.length > 0 ? findings.all(nodes) : findingsWithoutNodes(services.db, app, now))
    : [];
  const crashes = await findCrashes(services.db, app, nodes, now);
  return { probes: services.probes, nodes, samples, findings: found, crashes };
}

/** With `names`, only those metrics. */
export function currentSamples(
  probes: readonly Probe<unknown>[],
  node: WatchedNode,
  names?: ReadonlySet<string | null>,
): Sample[] {
  if (node.status === "pending") return [];
  const polled = probes.flatMap((probe) => {
    const reading = node.read(probe);
    if (reading.state !== "fresh") return [];
    const wanted = !names || (probe.metrics?.some(({ name }) => names.has(name)) ?? true);
    return [wanted ? probe.samples(reading.value) : [], probe.derivedSamples?.(reading.value) ?? []];
  });
  const up = { metric: NODE_UP, labels: {}, value: Number(node.status === "up") };
  return [[up], ...polled].flatMap((samples) => samples.filter(({ metric }) => names?.has(metric.name) ?? true));
}

async function latestRates(
  { history, settings: { pollMs } }: Services,
  nodes: readonly WatchedNode[],
  keys: string[],
  now: number,
): Promise<Map<string, number>> {
  if (keys.length === 0) return new Map();
  const nodeIds = nodes.map(({ id }) => id);
  const { points } = await history.read({ nodeIds, keys, from: now - 2 * pollMs, to: now + pollMs, stepMs: pollMs });
  points.sort((one, other) => one.step - other.step);
  return new Map(points.map(({ nodeId, key, mean }) => [`${nodeId} ${key}`, mean]));
}

/** A series that is within its bounds matters only to an alert that is open, so without one it is left out. */
export function observe(rule: AlertRule, evidence: Evidence, open: readonly Alert[]): Observation[] {
  if (rule.metric) {
    const alerted = new Set(
      open.filter((alert) => alert.rule === rule.name).flatMap((alert) => Object.values(labelsOf(alert))),
    );
    return evidence.samples
      .filter(({ metric }) => metric.name === rule.metric)
      .filter(({ value, labels, node }) => breaches(rule, value) || (alerted.has(node) && allAmong(labels, alerted)))
      .map(({ metric, labels, value, node }) => ({ metric, labels: { node, ...labels }, value }))
      .filter(({ metric, labels }) => watches(rule, metric.name, labels))
      .map((sample) => ofSample(rule, sample));
  }
  const observations = evidence.findings
    .filter(({ kind, subject }) => watches(rule, kind, subject))
    .map(
      ({ kind, subject, title, evidence: detail, dismissed }): Observation => ({
        source: kind,
        labels: subject,
        seen: dismissed ? "clear" : "breach",
        dismissed: dismissed !== undefined,
        title,
        detail,
        witnesses: readableProbesOf(evidence, subject.node),
      }),
    );
  return groupCrashes(rule, observations, evidence.crashes);
}

/** True of every series that has an alert, and of few others. That is far cheaper to tell than an alert's key. */
function allAmong(labels: Labels, values: ReadonlySet<string>): boolean {
  for (const name in labels) if (!values.has(labels[name] ?? "")) return false;
  return true;
}

const figure = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });

function breaches({ above, below }: AlertRule, value: number): boolean {
  return (above !== null && value > above) || (below !== null && value < below);
}

function ofSample(rule: AlertRule, { metric, labels, value }: Sample): Observation {
  const { name, above, below } = rule;
  const { node, ...own } = labels;
  const subject = Object.values(own).filter(Boolean).join(" / ");
  const unit = metric.kind === "counter" ? " a second" : "";
  const bound = above === null ? `below ${below}` : `above ${above}`;
  return {
    source: metric.name,
    labels,
    seen: breaches(rule, value) ? "breach" : "clear",
    title: `${name}${subject && `: ${subject}`} on ${node}`,
    detail: `${metric.name} is ${figure.format(value)}${unit}, which is ${bound}. ${metric.help}.`,
    witnesses: {},
  };
}

/** A finding that names no node may be based on any node's readings. */
function readableProbesOf({ probes, nodes }: Evidence, only: string | undefined): ReadableProbes {
  return Object.fromEntries(
    nodes
      .filter(({ name, status }) => (only === undefined ? status === "up" : name === only))
      .map((node) => [node.name, freshProbes(probes, node)]),
  );
}

function freshProbes(probes: readonly Probe<unknown>[], node: WatchedNode): string[] {
  return probes.filter((probe) => node.read(probe).state === "fresh").map(({ name }) => name);
}

export function mergeReadableProbes(alert: Alert | undefined, { witnesses }: Observation): ReadableProbes {
  const all = new Map(Object.entries((alert?.witnesses ?? {}) as ReadableProbes));
  for (const [node, probes] of Object.entries(witnesses))
    all.set(node, distinct([...(all.get(node) ?? []), ...probes]));
  return Object.fromEntries(all);
}

/**
 * What it means that an alert's series or finding was not seen. A finding also vanishes when the node at fault stops answering, so it counts as fixed only while all that could be read during the breach can be read again.
 */
export function explainAbsence(
  rule: AlertRule,
  alert: Alert,
  { probes, nodes }: Evidence,
): "fixed" | "node-silent" | "no-data" {
  const witnesses = new Map(Object.entries(alert.witnesses as ReadableProbes));
  const needed = nodes.filter(({ name }) => witnesses.has(name) || name === labelsOf(alert).node);
  const silent = ({ status }: WatchedNode): boolean => status !== "up";
  if (needed.some(silent) || nodes.every(silent)) return "node-silent";
  const readable = needed.every((node) => {
    const fresh = freshProbes(probes, node);
    return (witnesses.get(node.name) ?? []).every((probe) => fresh.includes(probe));
  });
  return rule.finding && readable ? "fixed" : "no-data";
}
