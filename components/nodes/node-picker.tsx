"use client";

import { useQueryState } from "nuqs";
import type { ReactNode } from "react";
import { Segments } from "@/components/ui/segments";
import type { Freshness } from "@/lib/engine/fleet/combine";

/** The one node that a view shows, kept in the address, with the control that chooses it. */
export function useChosenNode(nodes: (Freshness & { node: string })[]): { node: string; picker: ReactNode } {
  const [chosen, choose] = useQueryState("node");
  const shown =
    nodes.find(({ node }) => node === chosen) ?? nodes.find(({ reading }) => reading === "fresh") ?? nodes[0];
  const node = shown?.node ?? "";
  const names = nodes.map((each) => each.node);
  return { node, picker: names.length > 1 && <Segments label="Node" options={names} value={node} onChange={choose} /> };
}
