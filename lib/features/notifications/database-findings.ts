import { distinct, groupBy, type NonEmpty, sum } from "@/lib/base/values/collections";
import { formatCount, formatPercent, listed } from "@/lib/base/values/words";
import { type Fault, methodOf } from "@/lib/protocols/connector/listener";
import type { Finding } from "@/lib/services/findings/finding";
import { defineFindingKinds } from "@/lib/services/findings/kinds";
import type { UnitListener } from "./read";

defineFindingKinds("notification", [
  "slows-writers",
  "queue-filling",
  "prepared-transactions",
  "triggers-left",
  "imprecise",
]);

const MIN_SAMPLES = 4;
/** A single waiter can be a coincidence of two commits. */
const QUEUED_COMMITS = 2;
/** The queue is empty while every listener keeps up. */
const QUEUE_WARNING = 0.01;
const QUEUE_CRITICAL = 0.5;

type OfUnit = NonEmpty<UnitListener>;

/** What change notification does to the database and its other users. */
export function databaseFindings(listeners: UnitListener[]): Finding[] {
  return groupBy(listeners, ({ unit }) => unit).flatMap((ofUnit) =>
    [slowsWriters, preparedTransactions, queueFilling, triggersLeft, imprecise].flatMap((judge) => judge(ofUnit) ?? []),
  );
}

function withTriggers(listeners: OfUnit): UnitListener[] {
  return listeners.filter((listener) => methodOf(listener) === "triggers");
}

function switchToLogical(unit: string): Finding["action"] {
  return { label: "Use logical decoding", request: { kind: "notification.configure", unit, method: "logical" } };
}

function slowsWriters(listeners: OfUnit): Finding | undefined {
  const [{ unit }] = listeners;
  const samples = withTriggers(listeners).flatMap(({ server }) => server?.commitWaiters ?? []);
  const queued = samples.filter((waiters) => waiters >= QUEUED_COMMITS);
  if (queued.length < MIN_SAMPLES || queued.length < samples.length / 3) return undefined;
  return {
    kind: "notification.slows-writers",
    severity: "warning",
    title: `Change notification's triggers are slowing the writers of ${unit}`,
    evidence: `In ${queued.length} of the last ${samples.length} checks, about ${formatCount(sum(queued, (waiters) => waiters) / queued.length)} transactions were waiting to commit. PostgreSQL commits transactions that notify one at a time.`,
    subject: { unit },
    action: switchToLogical(unit),
  };
}

function preparedTransactions(listeners: OfUnit): Finding | undefined {
  const [{ unit }] = listeners;
  if (!withTriggers(listeners).some(({ server }) => server?.maxPreparedTransactions)) return undefined;
  return {
    kind: "notification.prepared-transactions",
    severity: "warning",
    title: `Two-phase commits fail on the tables of ${unit}`,
    evidence:
      "The server allows prepared transactions, but PostgreSQL cannot prepare one that has notified, as the triggers make every write do.",
    subject: { unit },
    action: switchToLogical(unit),
  };
}

function queueFilling(listeners: OfUnit): Finding | undefined {
  const [{ unit }] = listeners;
  const usage = Math.max(...listeners.map(({ server }) => server?.queueUsage ?? 0));
  if (usage < QUEUE_WARNING) return undefined;
  const consequence =
    withTriggers(listeners).length > 0 ? "writes to the watched tables fail" : "no change reaches the caches";
  return {
    kind: "notification.queue-filling",
    severity: usage < QUEUE_CRITICAL ? "warning" : "critical",
    title: `PostgreSQL's notification queue is ${formatPercent(usage)} full`,
    evidence: `When it is full, ${consequence}. A session that has run LISTEN and then stays in a transaction keeps it from emptying. Find it in pg_stat_activity and end it.`,
    subject: { unit },
  };
}

function notesOf(listeners: OfUnit, code: string): Fault[] {
  return listeners.flatMap(({ tables }) =>
    tables.flatMap(({ notes = [] }) => notes.filter((note) => note.code === code)),
  );
}

function triggersLeft(listeners: OfUnit): Finding | undefined {
  const [{ unit }] = listeners;
  const tables = distinct(notesOf(listeners, "TRIGGERS_LEFT").flatMap(({ subject }) => subject ?? []));
  if (tables.length === 0 || withTriggers(listeners).length > 0) return undefined;
  return {
    kind: "notification.triggers-left",
    severity: "warning",
    title: `${unit} no longer needs its triggers`,
    evidence: `They are still on ${listed(tables, 3)}, and slow its writers. They can be removed unless another application listens to them.`,
    subject: { unit },
    action: { label: "Remove the triggers", request: { kind: "notification.configure", unit, method: "logical" } },
  };
}

function imprecise(listeners: OfUnit): Finding | undefined {
  const [{ unit }] = listeners;
  const tables = distinct(notesOf(listeners, "OLD_KEYS_UNKNOWN").flatMap(({ subject }) => subject ?? []));
  if (tables.length === 0) return undefined;
  return {
    kind: "notification.imprecise",
    severity: "advice",
    title: `Changes to ${listed(tables, 2)} invalidate more than they need to`,
    evidence:
      "PostgreSQL does not log the old keys of these rows, so an update or a delete invalidates every entity that the row could have belonged to. Logging the whole old row avoids that, at the cost of more write-ahead log.",
    subject: { unit },
    snippet: {
      label: "For a DBA",
      text: tables.map((table) => `alter table ${table} replica identity full;`).join("\n"),
    },
  };
}
