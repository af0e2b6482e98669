import { cpSync } from "node:fs";
import { delimiter, join } from "node:path";
import { built } from "./build";
import type { HostOptions, Site } from "./options";

/** Lays the application out, and answers the JVM's arguments. */
export function prepareJavaSe(options: HostOptions, { directory, port }: Site): string[] {
  const { host, connector, connected = true, services = connector ? undefined : "Glassfish" } = options;
  // Copies, because a build may rewrite these while the host runs.
  cpSync(built(host, "classes"), join(directory, "classes"), { recursive: true });
  if (connector)
    cpSync(options.connectorJars ?? built(host, "connector"), join(directory, "connector"), { recursive: true });

  return [
    "-Xmx192m",
    `-Dlab.port=${port}`,
    `-Dlab.connector=${connector}`,
    `-Dlab.connected=${connected}`,
    ...(options.marketUrl ? [`-Dlab.market.url=${options.marketUrl}`] : []),
    ...(services ? [`-Dlab.services=${services}`] : []),
    ...["-cp", ["classes", "connector/*", built(host, "lib", "*")].join(delimiter)],
    "dev.beandeck.lab.se.Main",
  ];
}
