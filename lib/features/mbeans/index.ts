import { z } from "zod";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { whyDenied } from "@/lib/engine/contracts/permission";
import { AskQuery, askNodes } from "@/lib/engine/fleet/ask";
import { listWithSources } from "@/lib/engine/fleet/combine";
import type { Feature } from "@/lib/features/feature";
import { invokeOperation } from "./actions/invoke";
import { writeAttribute } from "./actions/write";
import { Listing, listMBeans } from "./directory";
import { MBeanName } from "./name";
import { pinEndpoints } from "./pins/endpoints";
import { pinProbe } from "./pins/probe";
import { MBeanView, viewMBean } from "./view";

export const mbeans = {
  probes: [pinProbe],
  actions: [writeAttribute, invokeOperation],
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/mbeans",
      summary: "The names of each node's MBeans, with any secret in them masked",
      role: "viewer",
      query: AskQuery,
      response: listWithSources(Listing.extend({ node: z.string() })),
      handle: ({ services, params: { app }, query }) =>
        askNodes(services, {
          ...query,
          app,
          key: "mbeans",
          read: listMBeans,
        }),
    }),
    endpoint({
      route: "GET /apps/{app}/mbean",
      summary: "One MBean on each node: its attributes with their values, and its operations",
      role: "viewer",
      query: AskQuery.extend({ name: MBeanName }),
      response: listWithSources(MBeanView.extend({ node: z.string() })),
      handle: ({ services, actor, params: { app }, query: { name, ...query } }) => {
        const reader = { admin: whyDenied(actor, "admin", app) === undefined };
        const key = ["mbean", name, reader];
        return askNodes(services, { ...query, app, key, read: (jvm) => viewMBean(jvm, name, reader) });
      },
    }),
    ...pinEndpoints,
  ],
  async prune(db) {
    const apps = await db.node.findMany({ distinct: ["app"], select: { app: true } });
    await db.pinnedAttribute.deleteMany({ where: { app: { notIn: apps.map(({ app }) => app) } } });
  },
} as const satisfies Feature;
