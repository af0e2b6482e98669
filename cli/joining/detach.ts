import type { Command } from "commander";
import { type ConsoleAccess, type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { printable } from "../api/print";
import { requireAgentJar } from "../build/agent";
import { Failure, messageOf } from "../system/failure";
import { type Lifetime, runTask } from "../system/lifetime";
import { withProgress } from "../system/progress";
import { parsePid, TargetJvm } from "./target-jvm";

const EXAMPLES = `
Sizes and other settings that an admin has changed stay as they are. The node is removed from the console, and its history is deleted.

Example:
  beandeck detach 4711`;

export function addDetachCommand(program: Command): void {
  const command = program
    .command("detach")
    .description("remove the agent from a running JVM on this machine, and its node from the console")
    .argument("<pid>", "the JVM's process id", parsePid);
  withConsoleOptions(command)
    .addHelpText("after", EXAMPLES)
    .action((pid: number, options: ConsoleOptions) => runTask((lifetime) => detach(pid, options, lifetime)));
}

/** Needs no console, since the agent must be removable whatever else is down. */
async function detach(pid: number, options: ConsoleOptions, lifetime: Lifetime): Promise<void> {
  const target = new TargetJvm(await requireAgentJar(lifetime), pid);
  const { agent, lastUrl } = await withProgress(`Detaching from process ${pid}`, () => target.detach());
  console.log(agent ? `The agent was removed from process ${pid}.` : `Process ${pid} has no Beandeck agent.`);
  if (agent?.signedOff) return console.log(printable(`Its node was removed from ${agent.app}.`));
  if (agent?.console && agent.node)
    console.log("The console could not be told. Remove the node on its Nodes page, or wait until it retires.");
  if (!lastUrl || agent?.console) return;
  try {
    const removed = await removeNodeAt(findConsole(options), lastUrl);
    if (removed) console.log(printable(`${removed.node} was removed from ${removed.app}.`));
  } catch (error) {
    const next = "Run this command again, or remove the node on the Nodes page.";
    throw new Failure(`If the console still has its node, that will alert as down. ${messageOf(error)} ${next}`);
  }
}

export async function removeNodeAt(access: ConsoleAccess, url: string): Promise<{ app: string; node: string } | null> {
  return (await callConsole(access, "DELETE /registrations", { body: { url } })).removed;
}
