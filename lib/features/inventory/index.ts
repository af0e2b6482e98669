import { z } from "zod";
import type { Feature } from "@/lib/core/feature";
import { loadApp } from "@/lib/core/fleet/load";
import { sourcesOf, surveyed } from "@/lib/core/fleet/survey";
import { endpoint } from "@/lib/core/http/endpoint";
import { LibraryStatus } from "./judge";
import { inventoryProbe } from "./read";

export const inventory = {
  probes: [inventoryProbe],
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/inventory",
      summary: "The libraries on each node, and whether Beandeck manages them",
      role: "viewer",
      response: surveyed(LibraryStatus.extend({ node: z.string() })).extend({
        incomplete: z
          .array(z.string())
          .describe("The nodes without the agent, on which only libraries that have MBeans can be seen"),
      }),
      handle: ({ services, params }) =>
        loadApp(services, params.app).map((nodes) => {
          const inventories = nodes.flatMap((node) => {
            const reading = node.read(inventoryProbe);
            return "value" in reading ? [{ node: node.name, ...reading.value }] : [];
          });
          return {
            items: inventories.flatMap(({ node, libraries }) => libraries.map((library) => ({ node, ...library }))),
            incomplete: inventories.filter(({ complete }) => !complete).map(({ node }) => node),
            sources: sourcesOf(nodes, inventoryProbe),
          };
        }),
    }),
  ],
} as const satisfies Feature;
