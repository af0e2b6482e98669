import { type NodeVerb, requireRunningDemo, sendCommand } from "../demo/control";
import type { NodeName } from "../demo/state";
import { dataDirectory } from "../serve/settings";
import { withProgress } from "../system/progress";

const TITLES: Record<NodeVerb, string> = { restart: "Restarting", stop: "Stopping" };

export async function controlNode(verb: NodeVerb, node: NodeName): Promise<void> {
  const demo = requireRunningDemo(dataDirectory());
  await withProgress(`${TITLES[verb]} ${node}`, () => sendCommand(demo, verb, node));
}
