import { randomUUID } from "node:crypto";
import type { Alert } from "@/lib/base/db/generated/client";
import type { Labels } from "@/lib/engine/readings/metric";
import { formatLabels, labelsOf } from "./labels";

/** The message for every channel, fixed when it is queued. */
export interface Message {
  /** The same at every attempt, so that a receiver can drop a repeat. */
  id: string;
  event: "firing" | "resolved" | "test";
  at: string;
  alert: {
    id: string;
    rule: string;
    app: string;
    severity: Alert["severity"];
    source: string;
    labels: Labels;
    title: string;
    detail: string;
    firedAt: string;
    resolvedAt: string | null;
    ending: string | null;
  };
}

export function messageOf(alert: Alert, event: "firing" | "resolved", now: number): Message {
  const { rule, app, severity, source, title, detail, ending } = alert;
  return {
    id: randomUUID(),
    event,
    at: new Date(now).toISOString(),
    alert: {
      id: String(alert.id),
      ...{ rule, app, severity, source, labels: labelsOf(alert), title, detail, ending },
      firedAt: (alert.firedAt ?? alert.since).toISOString(),
      resolvedAt: alert.resolvedAt?.toISOString() ?? null,
    },
  };
}

export function testMessage(channel: string, by: string, now: number): Message {
  const at = new Date(now).toISOString();
  const id = randomUUID();
  return {
    id,
    event: "test",
    at,
    alert: {
      id,
      rule: "Test",
      app: "beandeck",
      severity: "advice",
      source: "test",
      labels: { channel },
      title: `The channel ${channel} works`,
      detail: `${by} sent this test. Nothing is wrong.`,
      firedAt: at,
      resolvedAt: null,
      ending: null,
    },
  };
}

export function clip(text: string, most: number): string {
  const characters = [...text];
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join("")}…`;
}

/** One line, whatever a JVM has put in the title. */
export function headline({ event, alert }: Message): string {
  const line = `[${event.toUpperCase()}] ${alert.app}: ${alert.title}`;
  return clip(line.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " "), 200);
}

export function plainBody({ event, alert }: Message): string {
  const { rule, severity, labels, detail, firedAt, resolvedAt, ending } = alert;
  return [
    event === "resolved" ? `${ending ?? "It has recovered."} While it fired: ${detail}` : detail,
    "",
    `Rule: ${rule} (${severity})`,
    ...(Object.keys(labels).length > 0 ? [`Labels: ${formatLabels(labels)}`] : []),
    `Fired: ${firedAt}`,
    ...(resolvedAt ? [`Resolved: ${resolvedAt}`] : []),
  ].join("\n");
}
