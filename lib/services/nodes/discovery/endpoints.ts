import { ok, ResultAsync } from "neverthrow";
import { z } from "zod";
import type { Transaction } from "@/lib/base/db/client";
import type { Discovery } from "@/lib/base/db/generated/client";
import type { Problem } from "@/lib/base/http/problem";
import { AuditReason, changeConsole } from "@/lib/engine/audit/console-change";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { maySee } from "@/lib/engine/contracts/permission";
import type { Services } from "@/lib/engine/contracts/services";
import { editedAddress } from "../address-input";
import { AddressView, viewOfAddress } from "../address-view";
import { findById } from "../node-endpoints";
import { Origin, unlessConfigured } from "../origin";
import { follow } from "./follow";
import { DiscoveryInput, discoveryDraftOf, removeDiscovery, saveDiscovery } from "./store";

const DiscoveryView = AddressView.extend({
  id: z.string(),
  name: z.string(),
  app: z.string(),
  origin: Origin,
  dnsServer: z.string().nullable(),
  nodes: z.number(),
  resolvedAt: z.iso.datetime().optional().describe("When DNS answered the last lookup; absent if it did not"),
  problem: z.string().optional(),
});
export type DiscoveryView = z.infer<typeof DiscoveryView>;

const NewDiscovery = DiscoveryInput.extend(AuditReason);

type DiscoveryRow = Discovery & { _count: { nodes: number } };
const withCount = { _count: { select: { nodes: true } } } as const;

export const discoveryEndpoints = [
  endpoint({
    route: "GET /discoveries",
    summary: "List the DNS names whose addresses are watched as nodes",
    role: "viewer",
    keepsToApps: true,
    response: list(DiscoveryView),
    handle: async ({ services, actor }) => {
      const rows = await services.db.discovery.findMany({ include: withCount, orderBy: { name: "asc" } });
      return ok({ items: rows.filter((row) => maySee(actor, row)).map(toView) });
    },
  }),
  endpoint({
    route: "POST /discoveries",
    summary: "Follow a DNS name, such as a headless Kubernetes service. The reply has the first lookup's result",
    role: "admin",
    status: 201,
    body: NewDiscovery,
    response: DiscoveryView,
    handle: ({ services, actor, body }) =>
      changeConsole(services, { actor, kind: "discovery.add", reason: body.reason }, (tx) =>
        discoveryDraftOf(body, "admin").asyncAndThen((draft) => saveDiscovery(tx, services.vault, draft, null)),
      ).andThen((discovery) => followed(services, discovery)),
  }),
  endpoint({
    route: "PATCH /discoveries/{id}",
    summary: "Edit a discovery, and with it the nodes that it lists",
    role: "admin",
    body: NewDiscovery.partial(),
    response: DiscoveryView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "discovery.edit", reason: body.reason }, (tx) =>
        findDiscovery(tx, params.id)
          .andThen(unlessConfigured)
          .andThen((before) =>
            editedAddress(services.vault, body, before).asyncAndThen((address) => {
              const { name = before.name, app = before.app, dnsServer = before.dnsServer } = body;
              return saveDiscovery(tx, services.vault, { name, app, dnsServer, origin: "admin", address }, before);
            }),
          ),
      ).andThen((discovery) => followed(services, discovery)),
  }),
  endpoint({
    route: "DELETE /discoveries/{id}",
    summary: "Stop following a DNS name, and remove its nodes with their history",
    role: "admin",
    body: z.strictObject(AuditReason),
    response: DiscoveryView,
    handle: ({ services, actor, params, body }) =>
      changeConsole(services, { actor, kind: "discovery.remove", reason: body.reason }, (tx) =>
        findDiscovery(tx, params.id)
          .andThen(unlessConfigured)
          .map(async (row) => ({ ...(await removeDiscovery(tx, row)), value: toView(row) })),
      ),
  }),
] as const;

function findDiscovery(tx: Transaction, id: string): ResultAsync<DiscoveryRow, Problem> {
  return findById("discovery", id, (where) => tx.discovery.findUnique({ where, include: withCount }));
}

function followed(services: Services, discovery: Discovery): ResultAsync<DiscoveryView, Problem> {
  return ResultAsync.fromSafePromise(follow(services, discovery))
    .andThen(() => findDiscovery(services.db, String(discovery.id)))
    .map(toView);
}

function toView(row: DiscoveryRow): DiscoveryView {
  const { id, name, app, origin, dnsServer, resolvedAt, problem, _count } = row;
  return {
    ...viewOfAddress(row),
    id: String(id),
    name,
    app,
    origin,
    dnsServer,
    nodes: _count.nodes,
    resolvedAt: resolvedAt?.toISOString(),
    problem: problem ?? undefined,
  };
}
