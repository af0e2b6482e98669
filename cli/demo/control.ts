import { createHash, timingSafeEqual } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { Failure } from "../system/failure";
import { generateSecret, readJson, writeJson } from "../system/files";
import { identify, isRunning, processIdentity } from "../system/identity";
import type { Lifetime } from "../system/lifetime";
import { refusal, serveJson } from "./json-server";
import { type DemoManifest, manifestFile } from "./manifest";
import { NODE_NAMES, type NodeName } from "./state";

const commandSchema = z.tuple([z.enum(["restart", "stop"]), z.enum(NODE_NAMES)]);
export type NodeVerb = z.infer<typeof commandSchema>[0];

const contactSchema = z.object({ url: z.string(), token: z.string(), owner: processIdentity });
type Contact = z.infer<typeof contactSchema>;

/** Takes commands from `beandeck demo restart` and `stop`, so that every JVM stays a child of the running demo. */
export async function acceptCommands(
  dataDir: string,
  lifetime: Lifetime,
  perform: (verb: NodeVerb, node: NodeName) => Promise<void>,
): Promise<void> {
  const token = generateSecret();
  const latestOrder = new Map<NodeName, Promise<void>>();
  const url = await serveJson(0, lifetime, async (request) => {
    if (!sameText(request.headers.authorization ?? "", `Bearer ${token}`)) return refusal(401, "Wrong token.");
    const order = commandSchema.safeParse(request.url?.split("/").slice(1));
    if (!order.success) return refusal(404, "No such command.");
    const [verb, node] = order.data;
    // One at a time, or two restarts at once would start two JVMs on one port.
    const run = (): Promise<void> => perform(verb, node);
    const done = latestOrder.get(node)?.then(run, run) ?? run();
    latestOrder.set(node, done);
    await done;
    return { status: 200, body: {} };
  });
  writeJson(contactFile(dataDir), { url, token, owner: identify(process.pid) });
  lifetime.defer(() => rmSync(contactFile(dataDir), { force: true }));
}

export async function sendCommand({ url, token }: Contact, verb: NodeVerb, node: NodeName): Promise<void> {
  const request = { method: "POST", headers: { Authorization: `Bearer ${token}` } };
  const response = await fetch(`${url}/${verb}/${node}`, request).catch(() => {
    throw new Failure("The demo stopped before it could answer.");
  });
  if (!response.ok) throw new Failure(z.object({ error: z.string() }).parse(await response.json()).error);
}

export function requireRunningDemo(dataDir: string): Contact {
  const contact = readJson(contactFile(dataDir), contactSchema);
  if (contact && isRunning(contact.owner)) return contact;
  throw new Failure(`No demo is running on ${dataDir}. Start one with \`npm start\`, or set BEANDECK_DATA_DIR.`);
}

function contactFile(dataDir: string): string {
  return join(dataDir, "demo", "control.json");
}

function sameText(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}

export function runningDemo(dataDir: string): DemoManifest {
  requireRunningDemo(dataDir);
  return JSON.parse(readFileSync(manifestFile(dataDir), "utf8"));
}
