import { err, type Result } from "neverthrow";
import { parseHttpUrl } from "@/lib/base/values/address";

/** Reads an agent's address as people paste it, which may also be without its path. */
export function parseAgentUrl(input: string): Result<string, string> {
  if (input.trim().startsWith("service:jmx:"))
    return err("is a JMX address; give the Jolokia agent's HTTP address instead");
  return parseHttpUrl(input, "http://host:8778/jolokia").map(
    ({ origin, pathname }) => `${origin}${pathname.replace(/\/+$/, "") || "/jolokia"}/`,
  );
}

/** The address of a JVM that dials in is this, followed by the id of its instance. */
export const DIAL_IN_SCHEME = "agent:";

export function dialsIn({ url }: { url: string }): boolean {
  return url.startsWith(DIAL_IN_SCHEME);
}
