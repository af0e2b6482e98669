import { err, type Result } from "neverthrow";
import type { AlertChannel } from "@/lib/base/db/generated/client";
import type { Services } from "@/lib/engine/contracts/services";
import type { Message } from "../message";
import { sendMail } from "./email";
import { sendToAlertmanager, sendToSlack, sendToWebhook } from "./http";
import { decryptChannel } from "./store";

/** One attempt. The error says why it failed, in words that hold no secret. */
export async function send(
  { vault, settings }: Pick<Services, "vault" | "settings">,
  stored: AlertChannel,
  message: Message,
  now: number,
): Promise<Result<void, string>> {
  const channel = decryptChannel(vault, stored);
  const link = `${settings.url}/alerts`;
  switch (channel?.kind) {
    case "webhook":
      return sendToWebhook(channel, message, link, now);
    case "slack":
      return sendToSlack(channel, message, link);
    case "alertmanager":
      return sendToAlertmanager(channel, message, link, now);
    case "email":
      return sendMail(channel, message, link);
    case undefined:
      return err("Its secrets were stored under another BEANDECK_SECRET. Edit the channel and enter them again.");
  }
}
