import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { sourcesOf, surveyed } from "@/lib/core/fleet/survey";
import { endpoint, list } from "@/lib/core/http/endpoint";
import { EventQuery, EventView, listEvents, pruneEvents } from "./events";
import { notificationProbe } from "./probe";
import { notificationFindings, TableView, tablesOf } from "./view";

export const notifications = {
  probes: [notificationProbe],
  findings: (nodes) => notificationFindings(tablesOf(nodes)),
  prune: pruneEvents,
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/notifications",
      summary: "The tables that are registered for change notification, and their health",
      role: "viewer",
      response: surveyed(TableView),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: tablesOf(nodes),
          sources: sourcesOf(nodes, notificationProbe),
        })),
    }),
    endpoint({
      route: "GET /apps/{app}/notifications/events",
      summary: "The change notifications that the nodes received, newest first",
      role: "viewer",
      query: EventQuery,
      response: list(EventView),
      handle: ({ services, params, query }) =>
        loadApp(services, params.app).map(() => listEvents(services.db, params.app, query)),
    }),
  ],
} as const satisfies Feature;
