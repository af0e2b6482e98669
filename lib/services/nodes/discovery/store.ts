import { err, ok, type Result, ResultAsync } from "neverthrow";
import type { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { Discovery } from "@/lib/base/db/generated/client";
import { fieldProblem, type Problem } from "@/lib/base/http/problem";
import { Name, text } from "@/lib/base/values/text";
import { parsedBy } from "@/lib/base/values/typed-input";
import type { Vault } from "@/lib/base/vault";
import type { ConsoleChange } from "@/lib/engine/audit/console-change";
import type { Values } from "@/lib/engine/contracts/action";
import { type Address, encryptAddress } from "@/lib/engine/fleet/connect";
import { AddressInput, wholeAddress } from "../address-input";
import { auditedAddress, changedSecrets, isSameAddress } from "../address-view";
import type { Stored } from "../node-store";
import { dropHistory } from "../retired-nodes";
import { checkServiceUrl, parseDnsServer } from "./lookup";

// Every write to a discovery. The caller holds the console's lock, and records the change that comes back.

export const DiscoveryInput = AddressInput.extend({
  app: Name,
  name: Name.optional().describe("By default, the app's"),
  url: AddressInput.shape.url
    .transform(parsedBy(checkServiceUrl))
    .describe("An agent's address with the service's full DNS name as its host. _port._tcp.name asks for SRV records"),
  dnsServer: text(100).transform(parsedBy(parseDnsServer)).nullish().describe("By default, the system's"),
});
export type DiscoveryInput = z.output<typeof DiscoveryInput>;

interface DiscoveryDraft extends Pick<Discovery, "name" | "app" | "dnsServer"> {
  origin: "admin" | "config";
  address: Address;
}

/** Adds a discovery, or makes the one of that name just what the input says. It is looked up within a second. */
export function storeDiscovery(
  tx: Transaction,
  vault: Vault,
  input: DiscoveryInput,
  origin: DiscoveryDraft["origin"],
): ResultAsync<Stored<Discovery>, Problem> {
  return discoveryDraftOf(input, origin).asyncAndThen((draft) =>
    ResultAsync.fromSafePromise(tx.discovery.findUnique({ where: { name: draft.name } })).andThen((before) =>
      saveDiscovery(tx, vault, draft, before),
    ),
  );
}

export function discoveryDraftOf(
  input: DiscoveryInput,
  origin: DiscoveryDraft["origin"],
): Result<DiscoveryDraft, Problem> {
  const { app, name = app, dnsServer = null } = input;
  return wholeAddress(input).map((address) => ({ name, app, dnsServer, origin, address }));
}

export function saveDiscovery(
  tx: Transaction,
  vault: Vault,
  draft: DiscoveryDraft,
  before: Discovery | null,
): ResultAsync<Stored<Discovery>, Problem> {
  return ResultAsync.fromSafePromise(tx.discovery.findFirst({ where: { name: draft.name, id: { not: before?.id } } }))
    .andThen((other) => (other ? err(fieldProblem(409, "name", "is the name of another discovery")) : ok()))
    .map(() => write(tx, vault, draft, before));
}

async function write(
  tx: Transaction,
  vault: Vault,
  { address, ...fields }: DiscoveryDraft,
  before: Discovery | null,
): Promise<Stored<Discovery>> {
  const { name, app, dnsServer } = fields;
  const data = { ...fields, ...encryptAddress(vault, { ...address, dnsServer }), dueAt: new Date() };
  if (!before) {
    const value = await tx.discovery.create({ data });
    return { changed: true, title: `Add the discovery ${name}`, app, after: audited(value), value };
  }
  const edit = { title: `Edit the discovery ${before.name}`, app, before: audited(before) };
  const same = (["name", "app", "dnsServer", "origin"] as const).every((field) => before[field] === fields[field]);
  if (same && isSameAddress(vault, before, address))
    return { ...edit, changed: false, after: edit.before, value: before };
  const value = await tx.discovery.update({
    where: { id: before.id },
    data: { ...data, revision: { increment: 1 }, resolvedAt: null, problem: null },
  });
  return { ...edit, changed: true, after: { ...audited(value), ...changedSecrets(vault, before, address) }, value };
}

/** Its nodes go with it. */
export async function removeDiscovery(tx: Transaction, discovery: Discovery): Promise<ConsoleChange<Discovery>> {
  const ids = (await tx.node.findMany({ where: { discoveryId: discovery.id }, select: { id: true } })).map(
    ({ id }) => id,
  );
  await tx.discovery.delete({ where: { id: discovery.id } });
  await dropHistory(tx, discovery.app, ids);
  const { name, app } = discovery;
  return {
    title: `Remove the discovery ${name}`,
    app,
    before: { ...audited(discovery), nodes: ids.length },
    value: discovery,
  };
}

function audited(discovery: Discovery): Values {
  const { name, app, dnsServer, origin } = discovery;
  return { name, app, ...auditedAddress(discovery), dnsServer, origin };
}
