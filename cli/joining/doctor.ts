import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { AddressInput, wholeAddress } from "../../lib/core/fleet/address-input";
import { validate } from "../../lib/core/http/problem";
import type { JvmAddress } from "../../lib/core/jolokia/transport";
import { printable, printJson } from "../api/print";
import { Failure, messageOf } from "../system/failure";
import { runTask } from "../system/lifetime";
import { type Examination, examine } from "./examine";

type DoctorOptions = Partial<Record<"user" | "ca" | "cert" | "key" | "serverName", string>> & { json?: true };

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
};

const EXAMPLES = `
It needs no console and changes nothing. It exits with 1 if the JVM cannot be read.
The password is read from BEANDECK_JOLOKIA_PASSWORD, or a bearer token from BEANDECK_JOLOKIA_TOKEN.

Examples:
  beandeck doctor localhost:8778
  BEANDECK_JOLOKIA_PASSWORD=… beandeck doctor shop-1:8778 --user beandeck --json
  beandeck doctor https://10.0.0.7:8778 --ca ca.pem --server-name shop.internal --cert console.pem --key console.key`;

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("say what a JVM offers the console, and what is missing")
    .argument("<url>", "its Jolokia agent")
    .option("--user <name>", "the agent's user")
    .option("--ca <file>", "the CA of the agent's certificate, as PEM")
    .option("--server-name <name>", "the name in that certificate, where the address has another")
    .option("--cert <file>", "a client certificate, as PEM")
    .option("--key <file>", "its key, as PEM")
    .option("--json", "print JSON")
    .addHelpText("after", EXAMPLES)
    .action((url: string, options: DoctorOptions) => runTask(() => doctor(url, options)));
}

async function doctor(url: string, options: DoctorOptions): Promise<void> {
  const found = await examine(addressOf(url, options));
  if (options.json) printJson(found);
  else console.log(report(found).map(printable).join("\n"));
  if (!found.reachable || !found.subjects.some((subject) => subject.found)) process.exitCode = 1;
}

function addressOf(url: string, { user, ca, cert, key, serverName }: DoctorOptions): JvmAddress {
  const input = {
    url,
    user,
    password: process.env.BEANDECK_JOLOKIA_PASSWORD || undefined,
    token: process.env.BEANDECK_JOLOKIA_TOKEN || undefined,
    ca: contentOf(ca),
    serverName,
    clientCert: contentOf(cert),
    clientKey: contentOf(key),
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
  const warnings = found.warnings.map(({ text }) => `  ! ${text}`);
  return [
    `Jolokia ${found.agent} at ${found.url}`,
    ...section("Offers", subjects(true)),
    ...section("Missing", subjects(false)),
    ...section("Protection", warnings),
  ];
}
