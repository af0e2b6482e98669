import { z } from "zod";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { queryJson } from "@/lib/protocols/connector/operations";
import { probeNow, reregister } from "./actions";
import { Dropped, droppedEvents, EventQuery, EventView, listEvents, pruneEvents } from "./events";
import { notificationFindings } from "./findings";
import { notificationProbe } from "./probe";
import { notificationsBean, readListener, UnitName } from "./read";
import { ListenerView, listenersOf, TableView, tablesOf } from "./view";

const Scripts = z.object({ install: z.string(), remove: z.string() });

export const notifications = {
  probes: [notificationProbe],
  actions: [probeNow, reregister],
  findings: (nodes) => notificationFindings(tablesOf(nodes)),
  prune: pruneEvents,
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/notifications",
      summary: "The tables that are registered for change notification, and their health",
      role: "viewer",
      response: listWithSources(TableView).extend({ listeners: z.array(ListenerView) }),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: tablesOf(nodes),
          listeners: listenersOf(nodes),
          sources: sourcesOf(nodes, notificationProbe),
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/notifications/events",
      summary: "The change notifications that the nodes received, newest first",
      role: "viewer",
      query: EventQuery,
      response: list(EventView).extend({ dropped: Dropped }),
      handle: ({ services: { db }, services, params: { app }, query }) =>
        loadApp(services, app).map(async () => ({
          ...(await listEvents(db, app, query)),
          dropped: await droppedEvents(db, app, query.node),
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/notifications/sql",
      summary: "The SQL with which a DBA sets change notification up, and removes it",
      role: "viewer",
      query: AskQuery.extend({ unit: UnitName }),
      response: listWithSources(Scripts.extend({ node: z.string() })),
      handle: ({ services, params: { app }, query: { unit: name, ...query } }) =>
        askNodes(services, {
          ...query,
          app,
          key: ["notification-sql", name ?? ""],
          read: (jvm) =>
            readListener(jvm, name).andThen(({ unit }) => queryJson(jvm, Scripts, notificationsBean(unit), "scripts")),
        }),
    }),
  ],
  alertRules: [{ name: "Notifications broken", finding: "notification.broken", for: "1m", severity: "critical" }],
} as const satisfies Feature;
