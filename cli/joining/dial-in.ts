import { randomBytes } from "node:crypto";
import { type ConsoleAccess, callConsole } from "../api/client";
import { Failure } from "../system/failure";
import { eventually } from "../system/wait";
import { inventoryLines } from "./inventory-report";
import type { AgentOptions, AgentReply } from "./target-jvm";

/** Two polls at the default interval. */
const INVENTORY_WAIT_MS = 11_000;

/** What lets one JVM dial in without being given the caller's token. */
export async function ticketFor(access: ConsoleAccess): Promise<AgentOptions> {
  const secret = randomBytes(32).toString("base64url");
  return { secret, token: (await callConsole(access, "POST /agent-tickets", { body: { secret } })).ticket };
}

/** Answers a sentence on where the JVM is now. */
export function dialledIn({ app, node, problem, console, wasRunning }: AgentReply, asked: { app?: string }): string {
  if (node === undefined || (problem && !problem.includes("through its Jolokia agent")))
    throw new Failure(
      `The JVM could not dial in to ${console ?? "the console"}. ${problem ?? "Its agent was started without a token. Detach it first."}`,
    );
  if (wasRunning && asked.app !== undefined && asked.app !== app)
    throw new Failure("This JVM is in another app already. To move it, run `beandeck detach` first.");
  return `${wasRunning || problem ? `This JVM is already in ${app}, as ${node}` : `${node} has joined ${app}`}: ${console}/apps/${encodeURIComponent(app)}`;
}

/** Nothing for a registrar's token, which may read nothing. */
export async function inventoryInConsole(access: ConsoleAccess, { app, node }: AgentReply): Promise<string[]> {
  let lines: string[] = [];
  async function read(): Promise<boolean> {
    const { items, sources } = await callConsole(access, "GET /apps/{app}/inventory", { app });
    const isRead = sources.some((source) => source.node === node && source.reading === "fresh");
    if (isRead) lines = inventoryLines({ complete: true, libraries: items.filter((item) => item.node === node) });
    return isRead;
  }
  await eventually(() => read().catch(() => true), INVENTORY_WAIT_MS, 250);
  return lines;
}
