import { createHmac } from "node:crypto";
import { STATUS_CODES } from "node:http";
import { err, ok, type Result } from "neverthrow";
import { Agent, request } from "undici";
import { ForbiddenTarget, guardedConnector } from "@/lib/base/network/guard";
import { clip, headline, type Message, plainBody } from "../message";
import type { ChannelOf } from "./input";

type Sent = Promise<Result<void, string>>;

const TIMEOUT_MS = 10_000;
const dispatcher = new Agent({ maxResponseSize: 1024 * 1024, connect: guardedConnector() });

/** Signed as the Standard Webhooks specification says. */
export function sendToWebhook({ url, key }: ChannelOf<"webhook">, message: Message, link: string, now: number): Sent {
  const { id, event, at, alert } = message;
  const body = JSON.stringify({ type: `alert.${event}`, timestamp: at, data: { ...alert, url: link } });
  const timestamp = String(Math.floor(now / 1000));
  const signature = createHmac("sha256", Buffer.from(key.slice("whsec_".length), "base64"))
    .update(`${id}.${timestamp}.${body}`)
    .digest("base64");
  return post(url, body, { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": `v1,${signature}` });
}

/** All that a JVM wrote goes as plain text, so that it can neither mention a channel nor pose as a link. */
export function sendToSlack({ url }: ChannelOf<"slack">, message: Message, link: string): Sent {
  const section = (text: string): object => ({
    type: "section",
    text: { type: "plain_text", text: clip(escapeForSlack(text), 2_000), emoji: false },
  });
  const blocks = [
    section(headline(message)),
    section(plainBody(message)),
    { type: "context", elements: [{ type: "mrkdwn", text: `<${escapeForSlack(link)}|Open in Beandeck>` }] },
  ];
  const text = escapeForSlack(headline(message));
  return post(url, JSON.stringify({ text, blocks, mrkdwn: false, unfurl_links: false }));
}

function escapeForSlack(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Alertmanager ends an alert at `endsAt`. An hour outlasts a restart of the console, which would else fire it twice. */
const HOLDS_MS = { firing: 3_600_000, test: 120_000, resolved: 0 };

export function sendToAlertmanager(
  { url, user, password }: ChannelOf<"alertmanager">,
  { event, alert }: Message,
  link: string,
  now: number,
): Sent {
  const own = Object.entries(alert.labels).map(([name, value]) => [name.replace(/\W/g, "_"), value]);
  const { rule: alertname, app, severity, source } = alert;
  const body = {
    labels: { ...Object.fromEntries(own.filter(([, value]) => value)), alertname, app, severity, source },
    annotations: { summary: alert.title, description: alert.detail },
    startsAt: alert.firedAt,
    endsAt: alert.resolvedAt ?? new Date(now + HOLDS_MS[event]).toISOString(),
    generatorURL: link,
  };
  return post(
    `${url.replace(/(\/api\/v2\/alerts)?\/*$/, "")}/api/v2/alerts`,
    JSON.stringify([body]),
    user === undefined ? {} : { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` },
  );
}

async function post(url: string, body: string, headers: Record<string, string> = {}): Sent {
  const { host } = new URL(url);
  try {
    const { statusCode: status, body: answer } = await request(url, {
      dispatcher,
      method: "POST",
      headers: { "content-type": "application/json", "user-agent": "Beandeck", ...headers },
      body,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const said = await answer.text().catch(() => "");
    if (status < 300) return ok();
    if (status < 400) return err(`${host} answers with a redirect, which is never followed.`);
    // An error page may quote the secret address, so only a code such as Slack's `channel_is_archived` is passed on.
    const code = /^[a-z_]{1,40}$/.test(said) && !url.includes(said) ? `: ${said}` : "";
    return err(`${host} answered ${status} ${STATUS_CODES[status] ?? "Error"}${code}.`);
  } catch (error) {
    if (error instanceof ForbiddenTarget) return err(error.message);
    const { code, name } = error as { code?: unknown; name?: string };
    if (name === "TimeoutError") return err(`${host} did not answer within ${TIMEOUT_MS / 1000} s.`);
    if (code === "ECONNREFUSED") return err(`Nothing listens at ${host}.`);
    if (code === "ENOTFOUND" || code === "EAI_AGAIN") return err(`The name of ${host} does not resolve.`);
    return err(`The connection to ${host} failed (${typeof code === "string" ? code : name}).`);
  }
}
