import { err, ok, type Result } from "neverthrow";

/** Reads an address as people paste it: with spaces around it, or with no scheme. */
export function parseHttpUrl(input: string, example: string): Result<URL, string> {
  const typed = input.trim();
  const withScheme = /^[a-z][a-z0-9+.-]*:\/\//i.test(typed) ? typed : `http://${typed}`;
  if (!URL.canParse(withScheme)) return err(`is not an address such as ${example}`);

  const url = new URL(withScheme);
  if (url.protocol !== "http:" && url.protocol !== "https:") return err("must start with http:// or https://");
  if (url.username || url.password) return err("must not hold credentials; they are given apart from it");
  if (url.search || url.hash) return err("must not have a query or a fragment");
  return ok(url);
}
