import { isIP } from "node:net";
import { type Problem, problem } from "./problem";

/**
 * Another site can point its own name at the console's address, and its scripts would then count as the console's own.
 * Their requests still bear that name. An address, or a name that only this machine resolves, cannot be so taken over.
 */
export function foreignHost(headers: Headers, ownNames: readonly string[]): Problem | undefined {
  const host = headers.get("host") ?? "";
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  const name = bracketed ?? plain ?? "";
  if (isIP(name) || /(^|\.)localhost$/.test(name) || ownNames.includes(name)) return undefined;
  return problem(421, "This host name is not in BEANDECK_URL or BEANDECK_ALLOWED_HOSTS. Add it to one of them.");
}
