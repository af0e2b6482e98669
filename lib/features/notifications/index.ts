import { z } from "zod";
import { endpoint, list } from "@/lib/engine/contracts/endpoint";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { freshRowsOf, listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { queryJson } from "@/lib/protocols/connector/operations";
import { probeNow, reregister } from "./actions";
import { configureNotification } from "./configure";
import { databaseFindings } from "./database-findings";
import { Dropped, droppedEvents, EventQuery, EventView, listEvents, pruneEvents } from "./events";
import { notificationFindings } from "./findings";
import { EntityFreshness, freshnessOf, readFreshness } from "./freshness";
import { METHODS } from "./methods";
import { notificationProbe } from "./probe";
import { notificationsBean, readListener, UnitName } from "./read";
import { Readiness, readReadiness } from "./readiness";
import { readConfigurableUnit, SetupView, setupProbe, setupsOf } from "./setup";
import { tieCache } from "./tie";
import { ListenerView, listenersOf, TableView, tablesOf } from "./view";

const Scripts = z.object({ install: z.string(), remove: z.string() });

export const notifications = {
  probes: [notificationProbe, setupProbe],
  actions: [probeNow, reregister, configureNotification, tieCache],
  findings: (nodes) => [
    ...notificationFindings(tablesOf(nodes)),
    ...databaseFindings(freshRowsOf(nodes, notificationProbe)),
  ],
  prune: pruneEvents,
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/notifications",
      summary: "The tables that are registered for change notification, and their health",
      role: "viewer",
      shared: true,
      response: listWithSources(TableView).extend({
        listeners: z.array(ListenerView),
        setups: z.array(SetupView).describe("The units whose change notification the console can set"),
      }),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => ({
          items: tablesOf(nodes),
          listeners: listenersOf(nodes),
          setups: setupsOf(nodes),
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
    endpoint({
      route: "GET /apps/{app}/notifications/readiness",
      summary: "What each node's database lacks for a method of change notification, with the SQL for a DBA",
      role: "viewer",
      query: AskQuery.extend({ unit: UnitName, method: z.enum(METHODS).exclude(["off"]) }),
      response: listWithSources(Readiness.extend({ node: z.string() })),
      handle: ({ services, params: { app }, query: { unit, method, ...query } }) =>
        askNodes(services, {
          ...query,
          app,
          key: ["notification-readiness", unit ?? "", method],
          read: (jvm) => readConfigurableUnit(jvm, unit).andThen((setup) => readReadiness(jvm, setup, method)),
        }),
    }),
    endpoint({
      route: "GET /apps/{app}/freshness",
      summary: "For each entity, how many sampled entries matched their rows, and how long changes took to arrive",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(EntityFreshness),
      handle: ({ services, params: { app }, query }) =>
        askNodes(services, { ...query, app, key: "freshness", read: readFreshness }).map(({ items, sources }) => ({
          items: freshnessOf(items),
          sources,
        })),
    }),
  ],
  alertRules: [{ name: "Notifications broken", finding: "notification.broken", for: "1m", severity: "critical" }],
} as const satisfies Feature;
