import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { validate } from "../../lib/base/http/problem";
import type { JvmAddress } from "../../lib/base/jolokia/transport";
import { AddressInput, wholeAddress } from "../../lib/services/nodes/address-input";
import { printable, printJson } from "../api/print";
import { requireAgentJar } from "../build/agent";
import { Failure, messageOf } from "../system/failure";
import { type Lifetime, runTask } from "../system/lifetime";
import { type Examination, examine } from "./examine";
import { inventoryLines } from "./inventory-report";
import { TargetJvm } from "./target-jvm";

type DoctorOptions = Partial<Record<"user" | "ca" | "cert" | "key" | "serverName" | "originHeader", string>> & {
  json?: true;
};

/** What the user calls each field of an address. */
const SOURCES: Record<string, string> = {
  url: "The address",
  user: "--user",
  password: "BEANDECK_JOLOKIA_PASSWORD",
  token: "BEANDECK_JOLOKIA_TOKEN",
  ca: "--ca",
  serverName: "--server-name",
  clientCert: "--cert",
  clientKey: "--key",
  originHeader: "--origin-header",
};

const EXAMPLES = `
It needs no console and changes nothing. It exits with 1 if the JVM cannot be read.
A Jolokia agent's password is read from BEANDECK_JOLOKIA_PASSWORD, or a bearer token from BEANDECK_JOLOKIA_TOKEN.

Examples:
  beandeck doctor 4711
  beandeck doctor localhost:8778
  BEANDECK_JOLOKIA_PASSWORD=… beandeck doctor shop-1:8778 --user beandeck --json
  beandeck doctor https://10.0.0.7:8778 --ca ca.pem --server-name shop.internal --cert console.pem --key console.key`;

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("say what a JVM offers the console, and what is missing")
    .argument("<jvm>", "the process id of a JVM that has Beandeck's agent, or the address of a Jolokia agent")
    .option("--user <name>", "the agent's user")
    .option("--ca <file>", "the CA of the agent's certificate, as PEM")
    .option("--server-name <name>", "the name in that certificate, where the address has another")
    .option("--cert <file>", "a client certificate, as PEM")
    .option("--key <file>", "its key, as PEM")
    .option("--origin-header <origin>", "an origin that the agent's policy allows, where it lists some")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES)
    .action((jvm: string, options: DoctorOptions) => runTask((lifetime) => doctor(jvm, options, lifetime)));
}

async function doctor(jvm: string, options: DoctorOptions, lifetime: Lifetime): Promise<void> {
  const address = /^\d+$/.test(jvm) ? await agentOf(Number(jvm), lifetime) : addressOf(jvm, options);
  if (typeof address === "string")
    return options.json
      ? printJson({ reachable: true, dialsIn: true, detail: address })
      : console.log(printable(address));
  const found = await examine(address);
  if (options.json) printJson(found);
  else console.log(report(found).map(printable).join("\n"));
  if (!found.reachable || !found.subjects.some((subject) => subject.found)) process.exitCode = 1;
}

/** Only the agent itself and the console know its password. One that dials in has no address, and gives its state. */
async function agentOf(pid: number, lifetime: Lifetime): Promise<JvmAddress | string> {
  const agent = await new TargetJvm(await requireAgentJar(lifetime), pid).status();
  if (!agent) throw new Failure(`Process ${pid} has no Beandeck agent. \`beandeck attach ${pid}\` loads it.`);
  const { url, console, app, node, problem } = agent;
  if (url) return { ...agent, url };
  if (problem !== "")
    throw new Failure(`The agent of process ${pid} dials in, and is not connected. ${problem ?? "It has no token."}`);
  return `The agent of process ${pid} has dialled in as ${node}. What it offers is at ${console}/apps/${encodeURIComponent(app)}`;
}

function addressOf(url: string, { user, ca, cert, key, serverName, originHeader }: DoctorOptions): JvmAddress {
  const input = {
    url,
    user,
    password: process.env.BEANDECK_JOLOKIA_PASSWORD || undefined,
    token: process.env.BEANDECK_JOLOKIA_TOKEN || undefined,
    ca: contentOf(ca),
    serverName,
    clientCert: contentOf(cert),
    clientKey: contentOf(key),
    originHeader,
  };
  const address = validate(AddressInput, input).andThen(wholeAddress);
  if (address.isOk()) return address.value;
  const { errors = [] } = address.error;
  throw new Failure(errors.map(({ field, message }) => `${SOURCES[field] ?? field} ${message}.`).join(" "));
}

function contentOf(file: string | undefined): string | undefined {
  try {
    return file && readFileSync(file, "utf8");
  } catch (error) {
    throw new Failure(`${file} cannot be read: ${messageOf(error)}.`);
  }
}

function report(found: Examination): string[] {
  if (!found.reachable) return [`✗ ${found.cause}`];
  const width = Math.max(...found.subjects.map(({ title }) => title.length));
  const section = (heading: string, lines: string[]): string[] => (lines.length > 0 ? ["", heading, ...lines] : []);
  const subjects = (offered: boolean): string[] =>
    found.subjects
      .filter((subject) => subject.found === offered)
      .map(({ title, detail }) => `  ${offered ? "✓" : "-"} ${title.padEnd(width)}  ${detail}`.trimEnd());
  const warnings = (ofLimits: boolean): string[] =>
    found.warnings.filter(({ kind }) => (kind === "collection-limit") === ofLimits).map(({ text }) => `  ! ${text}`);
  return [
    `Jolokia ${found.agent} at ${found.url}`,
    ...section("Libraries", found.inventory ? inventoryLines(found.inventory) : ["  They could not be read."]),
    ...section("Offers", subjects(true)),
    ...section("Missing", subjects(false)),
    ...section("Limits", warnings(true)),
    ...section("Protection", warnings(false)),
  ];
}
