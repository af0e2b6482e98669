import { join } from "node:path";
import { stringify } from "yaml";
import { writePrivate } from "../system/files";
import type { DemoPlan } from "./plan";

/** Writes the configuration with which the demo's authorization server signs users in to the console, and names it. */
export function writeSignOnConfig(directory: string, { auth, consoleClient }: DemoPlan): string {
  const sso = {
    name: "the demo's server",
    issuer: auth.url,
    clientId: consoleClient.id,
    clientSecret: consoleClient.secret,
    scopes: ["openid"],
    groupsClaim: "roles",
    groups: [
      { group: "MANAGER", role: "admin" },
      { group: "SUPPORT", role: "operator", apps: ["shop"] },
    ],
  };
  const file = join(directory, "beandeck.yaml");
  writePrivate(file, stringify({ sso }));
  return file;
}
