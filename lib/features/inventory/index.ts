import { z } from "zod";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { LibraryStatus } from "./judge";
import { inventoryProbe } from "./read";

export const inventory = {
  probes: [inventoryProbe],
  endpoints: [
    endpoint({
      route: "GET /apps/{app}/inventory",
      summary: "The libraries on each node, and whether Beandeck manages them",
      role: "viewer",
      shared: true,
      response: listWithSources(LibraryStatus.extend({ node: z.string() })).extend({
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
