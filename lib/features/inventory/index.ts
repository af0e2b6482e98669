import { z } from "zod";
import { READ_ONLY_AGENT, readOnlyNodes } from "@/lib/engine/actions/read-only-agent";
import { endpoint } from "@/lib/engine/contracts/endpoint";
import { listWithSources, sourcesOf } from "@/lib/engine/fleet/combine";
import { loadApp } from "@/lib/engine/fleet/load";
import type { Feature } from "@/lib/features/feature";
import { LibraryStatus } from "./judge";
import { inventoryProbe } from "./read";

function asReadOnly(library: LibraryStatus): LibraryStatus {
  return library.status === "managed" ? { ...library, status: "read-only", reason: READ_ONLY_AGENT } : library;
}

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
        loadApp(services, params.app).map(async (nodes) => {
          const readOnly = await readOnlyNodes(services.db, params.app);
          const inventories = nodes.flatMap((node) => {
            const reading = node.read(inventoryProbe);
            if (!("value" in reading)) return [];
            const { complete, libraries } = reading.value;
            return [
              { node: node.name, complete, libraries: readOnly.has(node.id) ? libraries.map(asReadOnly) : libraries },
            ];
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
