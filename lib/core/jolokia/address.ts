import { err, ok, type Result } from "neverthrow";

/** Reads an agent's address as people paste it: with spaces around it, with no scheme, or with no path. */
export function parseAgentUrl(input: string): Result<string, string> {
  const typed = input.trim();
  if (typed.startsWith("service:jmx:")) return err("is a JMX address; give the Jolokia agent's HTTP address instead");
  const withScheme = /^[a-z][a-z0-9+.-]*:\/\//i.test(typed) ? typed : `http://${typed}`;
  if (!URL.canParse(withScheme)) return err("is not an address such as http://host:8778/jolokia");

  const url = new URL(withScheme);
  if (url.protocol !== "http:" && url.protocol !== "https:") return err("must start with http:// or https://");
  if (url.username || url.password)
    return err("must not hold credentials; they have fields of their own, and are stored encrypted");
  if (url.search || url.hash) return err("must not have a query or a fragment");
  return ok(`${url.origin}${url.pathname.replace(/\/+$/, "") || "/jolokia"}/`);
}
