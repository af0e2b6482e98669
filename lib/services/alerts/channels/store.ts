import { err, ok, type Result } from "neverthrow";
import type { Transaction } from "@/lib/base/db/client";
import type { AlertChannel } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import type { Vault } from "@/lib/base/vault";
import type { Values } from "@/lib/engine/contracts/action";
import type { Channel, ChannelInput, ChannelOf } from "./input";

/** Stores a channel in place of any with its name. What waits for it is tried again at once. */
export async function storeChannel(
  tx: Transaction,
  vault: Vault,
  input: ChannelInput,
): Promise<Result<AlertChannel, Problem>> {
  const { name, kind } = input;
  const stored = await tx.alertChannel.findUnique({ where: { name } });
  if (stored && stored.kind !== kind) {
    return err(fieldProblem(400, "kind", `${name} is a channel of the kind ${stored.kind}, which cannot be changed`));
  }
  return withSecrets(input, stored ? decryptChannel(vault, stored) : undefined).asyncMap(async (channel) => {
    const row = {
      name,
      kind,
      settings: settingsOf(channel),
      sealed: vault.encrypt(JSON.stringify(channel), channelContext(name)),
    };
    await tx.alertDelivery.updateMany({ where: { channelName: name, state: "waiting" }, data: { dueAt: new Date(0) } });
    return tx.alertChannel.upsert({ where: { name }, create: row, update: row });
  });
}

/** Undefined when it was encrypted with another `BEANDECK_SECRET`. */
export function decryptChannel(vault: Vault, { name, sealed }: AlertChannel): Channel | undefined {
  const plain = vault.decrypt(sealed, channelContext(name));
  return plain === undefined ? undefined : (JSON.parse(plain) as Channel);
}

export function channelContext(name: string): string {
  return `alert channel ${name}`;
}

/** Fills in the secrets that an edit leaves out. */
function withSecrets(input: ChannelInput, stored: Channel | undefined): Result<Channel, Problem> {
  const required = (field: string): Result<never, Problem> => err(fieldProblem(400, field, "is required"));
  if (input.kind === "slack" || input.kind === "webhook") {
    const url = input.url ?? (stored?.kind === input.kind ? stored.url : undefined);
    if (url === undefined) return required("url");
    if (input.kind === "slack") return ok({ ...input, url });
    const key = input.key ?? (stored?.kind === "webhook" ? stored.key : undefined);
    return key === undefined ? required("key") : ok({ ...input, url, key });
  }
  if (input.user === undefined) return input.password === undefined ? ok(input) : required("user");
  if (input.password !== undefined) return ok(input);
  if (stored?.kind !== input.kind || stored.password === undefined) return required("password");
  return destinationOf(stored) === destinationOf(input)
    ? ok({ ...input, password: stored.password })
    : err(fieldProblem(400, "password", "must be entered again, as a stored password is never sent to a new address"));
}

function destinationOf(channel: ChannelOf<"email" | "alertmanager">): string {
  return channel.kind === "email" ? `${channel.host} ${channel.port} ${channel.security}` : channel.url;
}

/** What may be shown and audited. A webhook's path is often its password, so only the server is named. */
function settingsOf(channel: Channel): Values {
  switch (channel.kind) {
    case "webhook":
    case "slack":
      return { server: new URL(channel.url).origin };
    case "alertmanager":
      return { url: channel.url, user: channel.user ?? null };
    case "email": {
      const { host, port, security, user = null, from, to } = channel;
      return { host, port, security, user, from, to: to.join(", ") };
    }
  }
}
