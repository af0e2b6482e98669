/** Turns a route and its request into what is sent. Pages and the command line share it. */
export function addressOf(route: string, request: object): { method: string; path: string; body: unknown } {
  const { query = {}, body, ...params } = request as { query?: object; body?: unknown } & Record<string, string>;
  const [method = "", pattern = ""] = route.split(" ");
  const path = pattern.replace(/{(\w+)}/g, (_, name: string) => encodeURIComponent(params[name] ?? ""));
  return { method, path: `/api/v1${path}${searchOf(query)}`, body };
}

/** A query string, or "" when no parameter has a value. */
export function searchOf(query: object): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value ?? ""].flat().flatMap((each) => (each === "" ? [] : [[name, String(each)]])),
  );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "";
}
