import { z } from "zod";
import { queryJson } from "@/lib/core/connector/operations";
import type { Feature } from "@/lib/core/feature";
import { AskQuery, askNodes } from "@/lib/core/fleet/ask";
import { loadApp } from "@/lib/core/fleet/load";
import { sourcesOf, surveyed } from "@/lib/core/fleet/survey";
import { endpoint, list } from "@/lib/core/http/endpoint";
import { probeNow, reregister } from "./actions";
import { notificationAlerts } from "./alerts";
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
      response: surveyed(TableView).extend({ listeners: z.array(ListenerView) }),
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
      response: surveyed(Scripts.extend({ node: z.string() })),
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
  alerts: notificationAlerts,
} as const satisfies Feature;
