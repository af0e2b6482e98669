import { createHash } from "node:crypto";
import type { Transaction } from "@/lib/base/db/client";
import type { Alert, AlertRule } from "@/lib/base/db/generated/client";
import { storable } from "@/lib/base/values/text";
import type { Services } from "@/lib/engine/contracts/services";
import { loadNodes } from "@/lib/engine/fleet/load";
import { CAPACITY_REMEMBERED_MS } from "@/lib/services/findings/capacity";
import type { Findings } from "@/lib/services/findings/findings";
import { storeSummaries } from "@/lib/services/findings/summary";
import { UNREACHABLE } from "./group-crashes";
import { labelsOf } from "./labels";
import {
  type Evidence,
  explainAbsence,
  gatherEvidence,
  mergeReadableProbes,
  type Observation,
  observe,
} from "./observe";
import { announceFiring } from "./outbox";
import { watches } from "./rule";
import { advance } from "./state-machine";
import { AlertWrites } from "./writes";

export type Clock = () => number;

/** A series can go for good, as with its entity or its pin, and its alert must not fire for ever. */
const ABANDON_MS = 86_400_000;

/** So many apps share their reads and their transaction, whose statements would otherwise cost more than the rules. */
const APPS_AT_A_TIME = 10;

/** Evaluates the rules of each app that is due. One app's failure holds up no other. */
export async function evaluateAlerts(services: Services, findings: Findings, clock: Clock): Promise<void> {
  const failures: unknown[] = [];
  async function evaluate(apps: string[]): Promise<void> {
    try {
      await evaluateApps(services, findings, apps, clock());
    } catch (error) {
      if (apps.length === 1) failures.push(error);
      else for (const app of apps) await evaluate([app]);
    }
  }
  const due = await claimApps(services, clock());
  while (due.length > 0) await evaluate(due.splice(0, APPS_AT_A_TIME));
  if (failures.length > 0) throw failures[0];
}

/** An app whose last node has left is still evaluated, for the loss of capacity and until its alerts have ended. */
async function claimApps({ db, settings }: Services, now: number): Promise<string[]> {
  const claimed = await db.$queryRaw<{ app: string }[]>`
    INSERT INTO "AlertRound" (app, "claimedAt")
    SELECT app, ${new Date(now)}::timestamptz
    FROM (
      SELECT app FROM "Node" UNION SELECT app FROM "Alert" WHERE state IN ('pending', 'firing')
      UNION SELECT app FROM "RetiredNode"
        WHERE "retiredAt" > ${new Date(now - CAPACITY_REMEMBERED_MS)}) apps
    WHERE app NOT IN (SELECT app FROM "AlertRound" WHERE "claimedAt" > ${new Date(now - settings.pollMs)})
    ORDER BY app
    ON CONFLICT (app) DO UPDATE SET "claimedAt" = excluded."claimedAt"
    WHERE "AlertRound"."claimedAt" <= ${new Date(now - settings.pollMs)}
    RETURNING app`;
  return claimed.map(({ app }) => app);
}

interface Round {
  writes: AlertWrites;
  app: string;
  rules: AlertRule[];
  evidence: Evidence;
  now: number;
  pollMs: number;
}

async function evaluateApps(services: Services, findings: Findings, apps: string[], now: number): Promise<void> {
  const { db, settings, changes } = services;
  const allRules = await db.alertRule.findMany({
    where: { enabled: true, OR: [{ app: null }, { app: { in: apps } }] },
  });
  const allNodes = await loadNodes(services, apps);
  const writes = new AlertWrites();
  const rounds = await Promise.all(
    apps.map(async (app): Promise<Round> => {
      const rules = allRules.filter((rule) => (rule.app ?? app) === app);
      const nodes = allNodes.filter((node) => node.app === app);
      const evidence = await gatherEvidence(services, findings, app, nodes, rules, now);
      return { writes, app, rules, evidence, now, pollMs: settings.pollMs };
    }),
  );

  await db.$transaction(async (tx) => {
    const held = await applyRounds(tx, apps, now);
    const open = await tx.alert.findMany({ where: { app: { in: held }, state: { in: ["pending", "firing"] } } });
    const ours = rounds.filter(({ app }) => held.includes(app));
    for (const round of ours)
      applyRules(
        round,
        open.filter(({ app }) => app === round.app),
      );
    await writes.store(tx, now);
    // Without a rule on findings, none have been computed.
    const judged = ours.filter(({ rules }) => rules.some(({ finding }) => finding));
    await storeSummaries(
      services,
      tx,
      judged.map(({ app, evidence }) => ({ app, ...evidence })),
    );
    await announceFiring(tx, held, allRules, now);
  });
  // Otherwise the next poll sets the pages reading.
  for (const { app, evidence } of rounds) if (evidence.nodes.length === 0) changes.publish({ app });
}

/** Row locks keep two consoles apart, and the rows' timestamps reject one that stalled while it was reading. */
async function applyRounds(tx: Transaction, apps: string[], now: number): Promise<string[]> {
  const held = await tx.$queryRaw<{ app: string }[]>`
    UPDATE "AlertRound" SET "storedAt" = ${new Date(now)}
    WHERE app = ANY(ARRAY(
      SELECT app FROM "AlertRound"
      WHERE app = ANY(${apps}::text[]) AND ("storedAt" IS NULL OR "storedAt" < ${new Date(now)})
      ORDER BY app FOR UPDATE))
    RETURNING app`;
  return held.map(({ app }) => app);
}

function applyRules(round: Round, open: Alert[]): void {
  const { app, rules, evidence } = round;
  const unseen = new Map(open.map((alert) => [alert.key, alert]));
  for (const rule of rules) {
    const observations = new Map(
      observe(rule, evidence, open).map((each) => [alertKey(rule.name, app, each.source, each.labels), each]),
    );
    for (const [key, observation] of observations) {
      applyObservation(round, rule, key, unseen.get(key), observation);
      unseen.delete(key);
    }
  }
  for (const alert of unseen.values()) {
    const rule = rules.find(({ name }) => name === alert.rule);
    applyAbsence(round, rule, alert);
  }
}

export function alertKey(rule: string, app: string, source: string, labels: Observation["labels"]): string {
  const identity = JSON.stringify([rule, app, source, Object.entries(labels).sort()]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 32);
}

function applyObservation(
  round: Round,
  rule: AlertRule,
  key: string,
  alert: Alert | undefined,
  observation: Observation,
): void {
  const { writes, app, now } = round;
  if (observation.seen === "clear") {
    if (alert && observation.dismissed) writes.end(alert, "The finding was dismissed.");
    else if (alert) applyNoBreach(round, rule, alert, "clear");
    return;
  }

  const next = advance(alert, "breach", rule, round);
  if (!next) return;
  const data = {
    ...next,
    title: storable(observation.title),
    detail: storable(observation.detail),
    witnesses: mergeReadableProbes(alert, observation),
    missingSince: null,
    // Receivers tell alerts apart by their severity too, so it stays as it was announced.
    severity: alert?.firedAt ? alert.severity : rule.severity,
    firedAt: alert?.firedAt ?? (next.state === "firing" ? new Date(now) : null),
  };
  const { source, labels } = observation;
  if (alert) writes.update(alert, data);
  else writes.create({ key, rule: rule.name, app, source, labels, since: new Date(now), ...data });
}

function applyAbsence(round: Round, rule: AlertRule | undefined, alert: Alert): void {
  const labels = labelsOf(alert);
  const { writes, evidence } = round;
  if (!rule || !watches(rule, alert.source, labels)) {
    writes.end(alert, "Its rule was removed, turned off or pointed elsewhere.");
  } else if (!evidence.nodes.some(({ name }) => name === (labels.node ?? name))) {
    writes.end(alert, "Its node was removed.");
  } else {
    const absence = explainAbsence(rule, alert, evidence);
    if (absence === "no-data") applyMissing(round, rule, alert);
    else applyNoBreach(round, rule, alert, absence === "fixed" ? "clear" : "unknown");
  }
}

/** The day starts again whenever the node has been unreachable. */
function applyMissing(round: Round, rule: AlertRule, alert: Alert): void {
  const missingSince = alert.missingSince ?? new Date(round.now);
  if (round.now - missingSince.getTime() < ABANDON_MS) applyNoBreach(round, rule, alert, "unknown", missingSince);
  else round.writes.end(alert, "Its node has answered for a day without any data for it.");
}

function applyNoBreach(
  round: Round,
  rule: AlertRule,
  alert: Alert,
  seen: "clear" | "unknown",
  missingSince: Date | null = null,
): void {
  const next = advance(alert, seen, rule, round);
  if (!next || next.state === "resolved") round.writes.end(alert, endingOf(alert));
  else round.writes.update(alert, { missingSince, ...next });
}

/** The alerts about an app's nodes as a whole can also end without a recovery. */
function endingOf(alert: Alert): string | null {
  if (alert.source === "node.capacity-lost")
    return "The nodes are back, or an hour has passed and fewer now count as normal.";
  const isGroup = alert.source === UNREACHABLE && !("node" in labelsOf(alert));
  return isGroup ? "The nodes answer again, or have been retired, silenced or dismissed." : null;
}
