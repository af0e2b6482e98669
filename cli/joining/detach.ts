import type { Command } from "commander";
import { type ConsoleAccess, type ConsoleOptions, callConsole, findConsole, withConsoleOptions } from "../api/client";
import { printable } from "../api/print";
import { requireAgentJar } from "../build/agent";
import { Failure, messageOf } from "../system/failure";
import { type Lifetime, runTask } from "../system/lifetime";
import { withProgress } from "../system/progress";
import { parsePid, TargetJvm } from "./target-jvm";

const EXAMPLES = `
Sizes and other settings that an admin has changed stay as they are. The node and its history leave the console.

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
  const agent = await withProgress(`Detaching from process ${pid}`, () => target.detach());
  if (!agent) return console.log(`Process ${pid} has no Beandeck agent.`);
  console.log(`The agent has left process ${pid}.`);
  if (agent.signedOff) return;
  try {
    const removed = await removeNodeAt(findConsole(options), agent.url);
    if (removed) console.log(printable(`${removed.node} has left ${removed.app}.`));
  } catch (error) {
    throw new Failure(
      `Its node is still in the console, where it will alert as down. Remove it on the Nodes page. ${messageOf(error)}`,
    );
  }
}

export async function removeNodeAt(access: ConsoleAccess, url: string): Promise<{ app: string; node: string } | null> {
  return (await callConsole(access, "DELETE /registrations", { body: { url } })).removed;
}
